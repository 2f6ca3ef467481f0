/* Turns the nodes of a species table into the polynomials that species/patches.h reads.
 *
 * A polynomial is the Hermite interpolant of the nodes in its cell. With a fine grid a cell spans two steps, and has
 * degree 7: it meets f, f' and f'' at both ends, and f and f' in the middle. With a coarse grid a cell spans one step,
 * and has degree 5. Either way F has two continuous derivatives. */
#include "internal.h"

/* Degree 7 is the more accurate up to this step in r and t, which is 16 nodes a decade. */
static const double FINE_STEP = 0.145;

/* Each surface is kept this far past the melting lines of the table's lightest and heaviest ions, in t. The policy
 * tolerant may take a mixture's line that far. */
static const double MELTING_MARGIN = 0.7;

enum { MOST_KNOTS = 3, COLUMNS = 3 * MOST_KNOTS };

/* The nodes of one cell, with their distances from the origin of its polynomial. */
typedef struct {
    size_t first, count;
    double offset[MOST_KNOTS];
} Knots;

static Knots knots_of(const Table *table, const double *nodes, size_t node_count, size_t cell, double origin) {
    const size_t steps = 1 + table->ions.spans_two, first = cell * steps;
    Knots knots = {first, first + steps < node_count ? steps + 1 : node_count - first, {0}};
    for (size_t k = 0; k < knots.count; k++) knots.offset[k] = nodes[first + k] - origin;
    return knots;
}

/* An axis of density has one more cell before its nodes, which goes on as a straight line from the first. That is right
 * for the ideal gas that free neutrons leave there. */
static Knots density_knots(const Table *table, const EvenAxis *axis, const double *nodes, size_t count, size_t cell) {
    const double origin = cell_centre(axis, (double)cell);
    const Knots line = {0, 1, {nodes[0] - origin}};
    return cell == 0 ? line : knots_of(table, nodes, count, cell - 1, origin);
}

static EvenAxis axis_of_cells(const Table *table, const double *nodes, size_t count, size_t cells_before) {
    const size_t steps = 1 + table->ions.spans_two, cells = (count - 2) / steps + 1;
    const double width = (nodes[count - 1] - nodes[0]) / (double)(count - 1) * (double)steps;
    return eostab_even_axis(nodes[0] - width * (double)cells_before, nodes[0] + width * (double)cells, cells + cells_before);
}

static size_t cells_in(const EvenAxis *axis) { return (size_t)axis->last_cell + 1; }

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
            const double scale = 1 / (repeats ? (double)level : knots->offset[knot[i]] - knots->offset[knot[i - level]]);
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

/* A node's 3 x 3 numbers are at nodes + (r * T_count + t) * stride. */
static void fit_patch(const Knots *in_r, const Knots *in_t, const double *nodes, size_t T_count, size_t stride, double scale,
                      double *patch) {
    double data[COLUMNS][COLUMNS] = {{0}}, c[ORDER][COLUMNS];
    for (size_t i = 0; i < in_r->count; i++) {
        for (size_t j = 0; j < in_t->count; j++) {
            const double *node = nodes + ((in_r->first + i) * T_count + in_t->first + j) * stride;
            for (size_t d = 0; d < NODE_SIZE; d++) data[3 * j + d % 3][3 * i + d / 3] = node[d];
        }
    }
    fit(in_t, data, c);
    for (int k = 0; k < ORDER; k++)
        for (int m = 0; m < COLUMNS; m++) data[m][k] = c[k][m];
    fit(in_r, data, c);
    for (int k = 0; k < PATCH; k++) patch[k] = scale * c[k / ORDER][k % ORDER];
}

static int fit_electrons(Table *table, const eostab_data *data, const eostab_electron_data *electrons) {
    Ions *ions = &table->ions;
    const size_t doubled = ions->spans_two, columns = ions->electron_columns = ((data->T_count - 2) >> doubled) + 1;
    ions->electron_axis = axis_of_cells(table, data->ln_rho_ye, data->rho_count, 1);
    ions->background_axis = axis_of_cells(table, data->background_ln_T, data->background_count, 0);
    const size_t rows = cells_in(&ions->electron_axis), background_cells = cells_in(&ions->background_axis);
    double *curves = eostab_allocate(table, ELECTRON_CURVE, rows, ORDER * sizeof *curves);
    double *patches = eostab_allocate(table, ELECTRON_PATCHES, rows * columns, PATCH * sizeof *patches);
    double *background = eostab_allocate(table, BACKGROUND_CURVE, background_cells, ORDER * sizeof *background);
    if (!curves || !patches || !background) return 0;
    for (size_t i = 0; i < rows; i++) {
        const Knots in_r = density_knots(table, &ions->electron_axis, data->ln_rho_ye, data->rho_count, i);
        fit_curve(&in_r, electrons->cold, 3, 1, curves + i * ORDER);
        for (size_t j = 0; j < columns; j++, patches += PATCH) {
            /* This axis is not even, so the origin is a node. */
            const Knots in_t = knots_of(table, data->ln_T, data->T_count, j, data->ln_T[(j << doubled) + doubled]);
            fit_patch(&in_r, &in_t, electrons->thermal, data->T_count, NODE_SIZE, 1, patches);
        }
    }
    for (size_t j = 0; j < background_cells; j++) {
        const double origin = cell_centre(&ions->background_axis, (double)j);
        const Knots in_t = knots_of(table, data->background_ln_T, data->background_count, j, origin);
        fit_curve(&in_t, data->background, 3, 1, background + j * ORDER);
    }
    return 1;
}

/* The polynomials are for a gram of each nuclide. Free neutrons have a place too, which stays 0. */
static int fit_cold_ions(Table *table, const eostab_ion_data *data) {
    Ions *ions = &table->ions;
    ions->cold_axis = axis_of_cells(table, data->cold_ln_rho_ye, data->cold_count, 1);
    double *curves = eostab_allocate(table, ION_COLD, cells_in(&ions->cold_axis), ions->surface_count * ORDER * sizeof *curves);
    for (size_t i = 0; curves && i < cells_in(&ions->cold_axis); i++, curves += ions->surface_count * ORDER) {
        const Knots in_r = density_knots(table, &ions->cold_axis, data->cold_ln_rho_ye, data->cold_count, i);
        for (size_t n = 0; n < data->nuclide_count; n++)
            fit_curve(&in_r, data->cold + 3 * n, 3 * data->nuclide_count, 1 / nuclide_list(table)[n].mass, curves + n * ORDER);
    }
    return curves != NULL;
}

/* Chooses the cells of a surface that some mixture can reach, and makes room for them. */
static double *lay_out_surface(Table *table, int surface, Row *rows) {
    const Ions *ions = &table->ions;
    const EvenAxis *in_r = &ions->r_axis, *in_t = &ions->t_axis[surface != LIQUID];
    const double coldest = table->melting_offset + log(ions->least_factor / (table->melting_rise > 0 ? 1.5 : 1));
    const double hottest = table->melting_offset + log(ions->greatest_factor);
    size_t cells = 0;
    for (size_t i = 0; i < cells_in(in_r); i++) {
        Row *row = rows + i * SURFACES + surface;
        const double r = in_r->first + (double)i * in_r->step;
        const double low = (surface == LIQUID || surface == GAP) && i > 0 ? coldest + r / 3 : in_t->first;
        const double high = surface == LIQUID ? 1e3 : hottest + (r + in_r->step) / 3;
        row->first_cell = floor(fmin(fmax((low - in_t->first) * in_t->inverse_step, 0), in_t->last_cell));
        row->last_cell = floor(fmin(fmax((high - in_t->first) * in_t->inverse_step, 0), in_t->last_cell));
        row->start = cells - (size_t)row->first_cell;
        cells += (size_t)(row->last_cell - row->first_cell) + 1;
    }
    return eostab_allocate(table, ION_PATCHES + surface, cells, ions->surface_count * PATCH * sizeof(double));
}

/* The crystal's patch becomes the liquid's less itself. The liquid's origin is `shift` lower in t. */
static void subtract_from_liquid(const double *liquid, double shift, double *patch) {
    for (int row = 0; row < PATCH; row += ORDER) {
        double c[ORDER];
        memcpy(c, liquid + row, sizeof c);
        for (int level = 0; level < ORDER; level++)
            for (int k = ORDER - 2; k >= level; k--) c[k] += shift * c[k + 1];
        for (int k = 0; k < ORDER; k++) patch[row + k] = c[k] - patch[row + k];
    }
}

static int fit_ions(Table *table, const eostab_ion_data *data, int surface, Row *rows) {
    const Ions *ions = &table->ions;
    const EvenAxis *axis = &ions->t_axis[surface != LIQUID], *liquid_axis = &ions->t_axis[LIQUID];
    const size_t node = data->nuclide_count * NODE_SIZE, cell_size = ions->surface_count * PATCH;
    const size_t T_count = surface == LIQUID ? data->liquid_T_count : data->solid_T_count;
    const size_t part = surface == LIQUID || surface == GAP ? 0 : (size_t)(surface - SOLID);
    const double *ln_T = surface == LIQUID ? data->liquid_ln_T : data->solid_ln_T;
    const double *nodes = surface == LIQUID ? data->liquid : data->solid + part * data->rho_count * T_count * node;
    double *patches = lay_out_surface(table, surface, rows);
    for (size_t i = 0; patches && i < cells_in(&ions->r_axis); i++, rows += SURFACES) {
        const Knots in_r = density_knots(table, &ions->r_axis, data->ln_rho_ye, data->rho_count, i);
        for (double j = rows[surface].first_cell; j <= rows[surface].last_cell; j++, patches += cell_size) {
            const double origin = cell_centre(axis, j);
            const Knots in_t = knots_of(table, ln_T, T_count, (size_t)j, origin);
            for (size_t n = 0; n < data->nuclide_count; n++)
                fit_patch(&in_r, &in_t, nodes + n * NODE_SIZE, T_count, node, 1 / nuclide_list(table)[n].mass, patches + n * PATCH);
            if (surface != GAP) continue;
            const double k = fmin(fmax(floor((origin - liquid_axis->first) * liquid_axis->inverse_step), rows[LIQUID].first_cell),
                                  rows[LIQUID].last_cell);
            const double *liquid = numbers(table, ION_PATCHES + LIQUID) + (rows[LIQUID].start + (size_t)k) * cell_size;
            for (size_t n = 0; n < cell_size; n += PATCH)
                subtract_from_liquid(liquid + n, origin - cell_centre(liquid_axis, k), patches + n);
        }
    }
    return patches != NULL;
}

/* The gap between the phases is a polynomial only if each of the crystal's cells lies within one of the liquid's. */
static int is_nested(const EvenAxis *solid, const EvenAxis *liquid) {
    const double ratio = liquid->step * solid->inverse_step;
    return fabs(solid->first - liquid->first) < 1e-10 && fabs(ratio - floor(ratio + 0.5)) < 1e-12;
}

int eostab_make_patches(Table *table, const eostab_data *data, const eostab_electron_data *electrons,
                        const eostab_ion_data *nodes) {
    Ions *ions = &table->ions;
    double widest = table->r_axis.step;
    for (size_t j = 1; j < data->T_count; j++) widest = fmax(widest, data->ln_T[j] - data->ln_T[j - 1]);
    ions->spans_two = widest <= FINE_STEP;
    ions->least_factor = pow(ions->lightest_charge, 5.0 / 3) * exp(-MELTING_MARGIN);
    ions->greatest_factor = pow(ions->heaviest_charge, 5.0 / 3) * exp(MELTING_MARGIN);
    ions->r_axis = axis_of_cells(table, nodes->ln_rho_ye, nodes->rho_count, 1);
    ions->t_axis[LIQUID] = axis_of_cells(table, nodes->liquid_ln_T, nodes->liquid_T_count, 0);
    ions->t_axis[SOLID] = axis_of_cells(table, nodes->solid_ln_T, nodes->solid_T_count, 0);
    ions->has_gap = is_nested(&ions->t_axis[SOLID], &ions->t_axis[LIQUID]);
    Row *rows = eostab_allocate(table, ION_ROWS, cells_in(&ions->r_axis), SURFACES * sizeof *rows);
    int done = rows && fit_electrons(table, data, electrons) && fit_cold_ions(table, nodes);
    for (int surface = LIQUID; done && surface < SOLID + ions->solid_parts; surface++) done = fit_ions(table, nodes, surface, rows);
    return done && (!ions->has_gap || fit_ions(table, nodes, GAP, rows));
}
