/* Turns the nodes of a species table into the polynomials that species/patches.h reads.
 *
 * A polynomial is the Hermite interpolant of the nodes in its cell. With a fine grid a cell spans two steps, and has
 * degree 7: it meets f, f' and f'' at both ends, and f and f' in the middle. With a coarse grid a cell spans one step,
 * and has degree 5. So do the ions' patches in r, since summing them takes most of a lookup.
 * Either way F has two continuous derivatives. */
#include "internal.h"

/* Each surface is kept this far past the melting lines of the table's lightest and heaviest ions, in t. The policy
 * tolerant may take a mixture's line that far. */
static const double MELTING_MARGIN = 0.7;

/* The gap's own patches spare a crystal one of three sums, but take a third of the ions' memory. */
enum { MOST_SPECIES_WITH_GAP = 64 };

enum { MOST_KNOTS = 3, COLUMNS = 3 * MOST_KNOTS };

/* The nodes of one cell, with their distances from the origin of its polynomial. */
typedef struct {
    size_t first, count;
    double offset[MOST_KNOTS];
} Knots;

static Knots knots_of(size_t steps, const double *nodes, size_t node_count, int64_t cell, double origin) {
    const size_t first = (size_t)cell * steps;
    Knots knots = {first, first + steps < node_count ? steps + 1 : node_count - first, {0}};
    for (size_t k = 0; k < knots.count; k++) knots.offset[k] = nodes[first + k] - origin;
    return knots;
}

/* An axis of density has one more cell before its nodes, which goes on as a straight line from the first. That is right
 * for the ideal gas that free neutrons leave there. */
static Knots density_knots(const CellAxis *axis, const double *nodes, size_t count, int64_t cell) {
    const double origin = cell_centre(axis, cell);
    const Knots line = {0, 1, {nodes[0] - origin}};
    return cell == 0 ? line : knots_of(axis->steps, nodes, count, cell - 1, origin);
}

static CellAxis even_cells(double first, double width, size_t count, size_t steps) {
    const CellAxis axis = {1 / width, -first / width, width, first + width / 2, (int64_t)count, steps};
    return axis;
}

static CellAxis axis_of_cells(const double *nodes, size_t count, size_t steps, size_t cells_before) {
    const double width = (nodes[count - 1] - nodes[0]) / (double)(count - 1) * (double)steps;
    return even_cells(nodes[0] - width * (double)cells_before, width, (count - 2) / steps + 1 + cells_before, steps);
}

static int64_t nearest_cell(const CellAxis *axis, double x) {
    return (int64_t)fmin(fmax(x * axis->inverse_width + axis->shift, 0), (double)axis->count - 1);
}

/* Coefficients from data[3 knot + derivative], by Newton's divided differences, for several columns at once. */
static void fit(const Knots *knots, double (*data)[COLUMNS], double (*c)[COLUMNS]) {
    size_t knot[ORDER], n = 0;
    memset(c, 0, ORDER * sizeof *c);
    for (size_t k = 0; k < knots->count; k++) {
        const int conditions = knots->count == 1 || (knots->count == 3 && k == 1) ? 2 : 3;
        for (int d = 0; d < conditions; d++, n++) memcpy(c[n], data[3 * (knot[n] = k)], sizeof *c);
    }
    for (size_t level = 1; level < n; level++) {
        for (size_t i = n - 1; i >= level; i--) {
            const int repeats = knot[i] == knot[i - level];
            const double scale =
                1 / (repeats ? (double)level : knots->offset[knot[i]] - knots->offset[knot[i - level]]);
            if (repeats)
                for (int m = 0; m < COLUMNS; m++) c[i][m] = scale * data[3 * knot[i] + level][m];
            else
                for (int m = 0; m < COLUMNS; m++) c[i][m] = scale * (c[i][m] - c[i - 1][m]);
        }
    }
    for (size_t level = n - 1; level-- > 0;)
        for (size_t i = level; i + 1 < n; i++)
            for (int m = 0; m < COLUMNS; m++) c[i][m] -= knots->offset[knot[level]] * c[i + 1][m];
}

/* A node's three numbers are at nodes + node * stride. */
static void fit_curve(const Knots *knots, const double *nodes, size_t stride, double scale, double *curve) {
    double data[COLUMNS][COLUMNS] = {{0}}, c[ORDER][COLUMNS];
    for (size_t k = 0; k < 3 * knots->count; k++) data[k][0] = nodes[(knots->first + k / 3) * stride + k % 3];
    fit(knots, data, c);
    for (int k = 0; k < ORDER; k++) curve[k] = scale * c[k][0];
}

/* The same with each coefficient beside those of three derivatives, so that one pass gives all four. */
static void fit_with_derivatives(const Knots *knots, const double *nodes, double *curve) {
    double c[ORDER];
    fit_curve(knots, nodes, 3, 1, c);
    for (int d = 0; d < QUAD; d++) {
        for (int k = 0; k < ORDER; k++) curve[k * QUAD + d] = c[k];
        for (int k = 0; k < ORDER; k++) c[k] = k + 1 < ORDER ? (k + 1) * c[k + 1] : 0;
    }
}

/* A node's 3 x 3 numbers are at nodes + (r * T_count + t) * stride. Those of `less` come off them, unless it is NULL.
 */
static void fit_patch(const Knots *in_r, const Knots *in_t, const double *nodes, const double *less, size_t T_count,
                      size_t stride, double scale, int size, double *patch) {
    double data[COLUMNS][COLUMNS] = {{0}}, c[ORDER][COLUMNS];
    for (size_t i = 0; i < in_r->count; i++) {
        for (size_t j = 0; j < in_t->count; j++) {
            const size_t at = ((in_r->first + i) * T_count + in_t->first + j) * stride;
            for (size_t d = 0; d < NODE_SIZE; d++)
                data[3 * j + d % 3][3 * i + d / 3] = nodes[at + d] - (less ? less[at + d] : 0);
        }
    }
    fit(in_t, data, c);
    for (int k = 0; k < ORDER; k++)
        for (int m = 0; m < COLUMNS; m++) data[m][k] = c[k][m];
    fit(in_r, data, c);
    for (int k = 0; k < size; k++) patch[k] = scale * c[k / ORDER][k % ORDER];
}

/* The electrons' axis of t is not even, so each cell's origin is one of its nodes, and even buckets lead to the cells.
 */
static int lay_out_columns(Table *table, const double *ln_T, size_t node_count) {
    Ions *ions = &table->ions;
    const size_t doubled = ions->electron_axis.steps - 1,
                 count = ions->electron_columns = ((node_count - 2) >> doubled) + 1;
    ions->bucket_axis = even_cells(ln_T[0], table->bucket_axis.step, (size_t)table->bucket_axis.last_cell + 1, 1);
    Column *columns = eostab_allocate(table, ELECTRON_COLUMNS, count, sizeof *columns);
    int32_t *buckets = eostab_allocate(table, ELECTRON_BUCKETS, (size_t)ions->bucket_axis.count, sizeof *buckets);
    if (!columns || !buckets) return 0;
    for (size_t j = 0; j < count; j++) {
        columns[j].origin = ln_T[(j << doubled) + doubled];
        columns[j].end = j + 1 < count ? ln_T[(j + 1) << doubled] : HUGE_VAL;
    }
    for (int64_t k = 0; k < ions->bucket_axis.count; k++)
        buckets[k] = (int32_t)numbers(table, T_BUCKETS)[2 * k] >> doubled;
    return 1;
}

static int fit_electrons(Table *table, const eostab_data *data, const eostab_electron_data *electrons) {
    Ions *ions = &table->ions;
    const CellAxis axis = ions->electron_axis;
    double *curves = eostab_allocate(table, ELECTRON_CURVE, (size_t)axis.count, ORDER * QUAD * sizeof *curves);
    double *patches =
        eostab_allocate(table, ELECTRON_PATCHES, (size_t)axis.count * ions->electron_columns, PATCH * sizeof *patches);
    const Column *columns = array_at(table, ELECTRON_COLUMNS);
    for (int64_t i = 0; curves && patches && i < axis.count; i++) {
        const Knots in_r = density_knots(&axis, data->ln_rho_ye, data->rho_count, i);
        fit_with_derivatives(&in_r, electrons->cold, curves + i * ORDER * QUAD);
        for (size_t j = 0; j < ions->electron_columns; j++, patches += PATCH) {
            const Knots in_t = knots_of(axis.steps, data->ln_T, data->T_count, (int64_t)j, columns[j].origin);
            fit_patch(&in_r, &in_t, electrons->thermal, NULL, data->T_count, NODE_SIZE, 1, PATCH, patches);
        }
    }
    return curves && patches;
}

static int fit_background(Table *table, const eostab_data *data) {
    const CellAxis axis = table->ions.background_axis;
    double *curves = eostab_allocate(table, BACKGROUND_CURVE, (size_t)axis.count, ORDER * QUAD * sizeof *curves);
    for (int64_t j = 0; curves && j < axis.count; j++) {
        const Knots in_t =
            knots_of(axis.steps, data->background_ln_T, data->background_count, j, cell_centre(&axis, j));
        fit_with_derivatives(&in_t, data->background, curves + j * ORDER * QUAD);
    }
    return curves != NULL;
}

/* The ions' polynomials are for a gram of each species. Those of free neutrons stay 0. */
static int fit_cold_ions(Table *table, const eostab_ion_data *data) {
    const CellAxis axis = table->ions.cold_axis;
    const Nuclide *nuclides = nuclide_list(table), *end = nuclides + table->species_count;
    double *curves =
        eostab_allocate(table, ION_COLD, (size_t)axis.count, table->ions.surface_count * ORDER * sizeof *curves);
    for (int64_t i = 0; curves && i < axis.count; i++) {
        const Knots in_r = density_knots(&axis, data->cold_ln_rho_ye, data->cold_count, i);
        for (const Nuclide *n = nuclides; n < end; n++, curves += ORDER)
            if (n->source >= 0)
                fit_curve(&in_r, data->cold + 3 * n->source, 3 * data->nuclide_count, 1 / n->mass, curves);
    }
    return curves != NULL;
}

/* Chooses the cells of a surface that some mixture can reach, and makes room for them. */
static double *lay_out_surface(Table *table, int surface, Row *rows) {
    const Ions *ions = &table->ions;
    const CellAxis *in_r = &ions->r_axis, *in_t = &ions->t_axis[surface != LIQUID];
    const double coldest = table->melting_offset + log(ions->least_factor / (table->melting_rise > 0 ? 1.5 : 1));
    const double hottest = table->melting_offset + log(ions->greatest_factor);
    int64_t cells = 0;
    for (int64_t i = 0; i < in_r->count; i++) {
        Row *row = rows + i * SURFACES + surface;
        const double r = cell_centre(in_r, i), half = in_r->width / 2;
        row->first_cell =
            (surface == LIQUID || surface == GAP) && i > 0 ? nearest_cell(in_t, coldest + (r - half) / 3) : 0;
        row->last_cell = surface == LIQUID ? in_t->count - 1 : nearest_cell(in_t, hottest + (r + half) / 3);
        row->start = cells - row->first_cell;
        cells += row->last_cell - row->first_cell + 1;
    }
    return eostab_allocate(table, ION_PATCHES + surface, (size_t)cells,
                           ions->surface_count * ION_PATCH * sizeof(double));
}

/* The crystal's patch becomes the liquid's less itself. The liquid's origin is `shift` lower in t. */
static void subtract_from_liquid(const double *liquid, double shift, double *patch) {
    for (int row = 0; row < ION_PATCH; row += ORDER) {
        double c[ORDER];
        memcpy(c, liquid + row, sizeof c);
        for (int level = 0; level < ORDER; level++)
            for (int k = ORDER - 2; k >= level; k--) c[k] += shift * c[k + 1];
        for (int k = 0; k < ORDER; k++) patch[row + k] = c[k] - patch[row + k];
    }
}

static int fit_ions(Table *table, const eostab_ion_data *data, int surface, Row *rows) {
    const Ions *ions = &table->ions;
    const CellAxis *axis = &ions->t_axis[surface != LIQUID], *liquid_axis = &ions->t_axis[LIQUID];
    const size_t node = data->nuclide_count * NODE_SIZE, cell_size = ions->surface_count * ION_PATCH;
    const size_t T_count = surface == LIQUID ? data->liquid_T_count : data->solid_T_count;
    const size_t part_size = data->rho_count * T_count * node;
    const double *ln_T = surface == LIQUID ? data->liquid_ln_T : data->solid_ln_T;
    const double *nodes = surface == LIQUID ? data->liquid : data->solid + (surface == RUNAWAY_PART ? part_size : 0);
    double *patches = lay_out_surface(table, surface, rows);
    for (int64_t i = 0; patches && i < ions->r_axis.count; i++, rows += SURFACES) {
        const Knots in_r = density_knots(&ions->r_axis, data->ln_rho_ye, data->rho_count, i);
        for (int64_t j = rows[surface].first_cell; j <= rows[surface].last_cell; j++) {
            const double origin = cell_centre(axis, j);
            const Knots in_t = knots_of(axis->steps, ln_T, T_count, j, origin);
            const int64_t nearest = nearest_cell(liquid_axis, origin),
                          k = nearest < rows[LIQUID].first_cell ? rows[LIQUID].first_cell : nearest;
            const double *liquid = numbers(table, ION_PATCHES + LIQUID) + (size_t)(rows[LIQUID].start + k) * cell_size;
            for (int s = 0; s < table->species_count; s++, patches += ION_PATCH, liquid += ION_PATCH) {
                const Nuclide *n = nuclide_list(table) + s;
                if (n->source >= 0) {
                    const double *own = nodes + n->source * NODE_SIZE,
                                 *less = surface == HARMONIC ? own + 2 * part_size : NULL;
                    fit_patch(&in_r, &in_t, own, less, T_count, node, 1 / n->mass, ION_PATCH, patches);
                }
                if (surface == GAP) subtract_from_liquid(liquid, origin - cell_centre(liquid_axis, k), patches);
            }
        }
    }
    return patches != NULL;
}

/* The gap between the phases is a polynomial only if each of the crystal's cells lies within one of the liquid's. */
static int is_nested(const CellAxis *solid, const CellAxis *liquid) {
    const double ratio = liquid->width * solid->inverse_width;
    return fabs(solid->shift - liquid->shift * ratio) < 1e-9 && fabs(ratio - floor(ratio + 0.5)) < 1e-12;
}

int eostab_make_patches(Table *table, const eostab_data *data, const eostab_electron_data *electrons,
                        const eostab_ion_data *nodes) {
    Ions *ions = &table->ions;
    double widest = table->r_axis.step;
    for (size_t j = 1; j < data->T_count; j++) widest = fmax(widest, data->ln_T[j] - data->ln_T[j - 1]);
    const size_t steps = widest <= FINE_STEP ? 2 : 1;
    ions->electron_axis = axis_of_cells(data->ln_rho_ye, data->rho_count, steps, 1);
    ions->background_axis = axis_of_cells(data->background_ln_T, data->background_count, steps, 0);
    ions->cold_axis = axis_of_cells(nodes->cold_ln_rho_ye, nodes->cold_count, steps, 1);
    ions->least_factor = pow(ions->lightest_charge, 5.0 / 3) * exp(-MELTING_MARGIN);
    ions->greatest_factor = pow(ions->heaviest_charge, 5.0 / 3) * exp(MELTING_MARGIN);
    ions->r_axis = axis_of_cells(nodes->ln_rho_ye, nodes->rho_count, 1, 1);
    ions->t_axis[LIQUID] = axis_of_cells(nodes->liquid_ln_T, nodes->liquid_T_count, steps, 0);
    ions->t_axis[SOLID] = axis_of_cells(nodes->solid_ln_T, nodes->solid_T_count, steps, 0);
    ions->has_gap =
        table->species_count <= MOST_SPECIES_WITH_GAP && is_nested(&ions->t_axis[SOLID], &ions->t_axis[LIQUID]);
    Row *rows = eostab_allocate(table, ION_ROWS, (size_t)ions->r_axis.count, SURFACES * sizeof *rows);
    int done = rows && lay_out_columns(table, data->ln_T, data->T_count) && fit_electrons(table, data, electrons) &&
               fit_background(table, data) && fit_cold_ions(table, nodes);
    for (int surface = LIQUID; done && surface < SOLID + ions->solid_parts; surface++)
        done = fit_ions(table, nodes, surface, rows);
    return done && (!ions->has_gap || fit_ions(table, nodes, GAP, rows));
}
