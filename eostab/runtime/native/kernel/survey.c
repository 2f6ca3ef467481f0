/* Surveys a new table for inversion: where each target only rises, so that it has one solution at most. "Rises from x"
 * means that the target increases everywhere above the node x. Elsewhere an inversion scans cell by cell.
 *
 * The survey reads the slopes at nodes in r and t, and keeps a margin of a cell around any that is not positive. In an
 * axis table it reads every composition node, and also half way between them, because some Lagrange weights are
 * negative. In a species table it reads a few mixtures that span the charges. */
#include "internal.h"

#define LANES 1
#include "axis/nodes.h"
#include "cursor.h"

/* A slope that changes by more than this factor from one node to the next can overshoot in between, and pass zero. */
static const double ABRUPT_FACTOR = 4;

/* A latent heat under this share of c_V T may be negative at the compositions between two that were read. */
static const double DOUBTFUL_LATENT_HEAT = 0.12;

typedef struct {
    Table *table;
    double *isochores, *isotherms;
    size_t stride;  /* between the nodes that are read */
    double *slopes; /* [T][phase][target]: the slope in t at the previous density, or 0 */
} Survey;

/* Raises the entries of the cells around a node, of `nodes` in all, to at least `value`. */
static void raise_around(const Survey *survey, double *cells, size_t size, size_t node, size_t nodes, double value) {
    const size_t reach = survey->stride + 1;
    for (size_t cell = node < reach ? 0 : node - reach; cell < node + reach && cell < nodes; cell++)
        cells[cell * size] = greater(cells[cell * size], value);
}

static int is_abrupt(double before, double after) {
    return before > 0 && (after > ABRUPT_FACTOR * before || before > ABRUPT_FACTOR * after);
}

static void survey_node(const Survey *survey, const Potential *p, int phase, size_t i, size_t j) {
    Table *table = survey->table;
    const size_t rows = table->rho_count, columns = table->T_count;
    const double margin = (double)survey->stride + 1;
    double *slopes = survey->slopes + (j * PHASES + (size_t)phase) * TARGETS;
    UNROLLED for (int target = 0; target < TARGETS; target++) {
        Measure m = measure(target, p);
        /* A species table's guard is exact at each point, so there c_V cannot overshoot between nodes. */
        const int is_assured = table->ions.stabilize && (target == ENERGY || target == ENTROPY);
        int doubtful = !(m.d_t > 0) || (!is_assured && is_abrupt(slopes[target], m.d_t));
        double *isochores = survey->isochores + isochore_entry(table, target, 0) + phase;
        if (doubtful) raise_around(survey, isochores + RISES_FROM, RISES_SIZE, i, rows, (double)j + margin);
        if (target == ENTHALPY) table->enthalpy_falls[phase] |= doubtful;
        slopes[target] = m.d_t;
        if (target == ENTROPY) m.d_r = -m.d_r; /* it nearly always falls, so a search seeks its negative */
        double *isotherms = survey->isotherms + isotherm_entry(table, target, 0) + phase;
        if (!(m.d_r > 0)) raise_around(survey, isotherms + RISES_FROM, ISOTHERM_SIZE, j, columns, (double)i + margin);
        if (!(m.d_r < 0))
            raise_around(survey, isotherms + STOPS_FALLING, ISOTHERM_SIZE, j, columns, (double)(rows - i) + margin);
    }
    Measure P = pressure(p);
    if (!(P.d_r > 0 && P.d_r + P.d_t / 3 > 0 && entropy(p).d_t > 0))
        table->stable_from[phase] = greater(table->stable_from[phase], (double)i + margin);
}

/* How far the melting line can move, in t, on the way from a node to its neighbours. */
static double melting_spread(const Table *table, size_t node) {
    double spread = 0;
    for (int a = 0; a < table->axis_count; a++) {
        const CompositionAxis *axis = &table->axes[a];
        AxisMixture below, here, above;
        mixture_at_node(table, step_on(axis, node) > 0 ? node - axis->stride : node, &below);
        mixture_at_node(table, node, &here);
        mixture_at_node(table, step_on(axis, node) + 1 < (size_t)axis->points ? node + axis->stride : node, &above);
        spread +=
            fmax(fabs(below.common.melting - here.common.melting), fabs(above.common.melting - here.common.melting));
    }
    return spread;
}

static void survey_melting(const Survey *survey, const AxisMixture *mixture, size_t i, double rho) {
    const Table *table = survey->table;
    const double *ln_T = numbers(table, LN_T), r = numbers(table, LN_RHO_YE)[i];
    Potential sides[PHASES];
    Place place;
    place.rho = rho;
    place.in_r = even_span(&table->r_axis, r);
    place.t = melting_t(&mixture->common, r);
    if (place.t < ln_T[0] || place.t > ln_T[table->T_count - 1]) return;
    place.T = exponential(place.t);
    place.in_t = T_span(table, place.t);
    for (int phase = 0; phase < PHASES; phase++) {
        place.solid = phase;
        index_cells(table, mixture, &place);
        read_sharp_potential(table, mixture, &place, &sides[phase]);
    }
    double jump = total(entropy(&sides[LIQUID])) - total(entropy(&sides[SOLID]));
    int doubtful = table->axis_count > 0 && jump < DOUBTFUL_LATENT_HEAT * entropy(&sides[LIQUID]).d_t;
    for (int target = 0; target < TARGETS; target++) {
        double *falls = survey->isochores + isochore_entry(table, target, 0) + FALLS_AT_MELTING;
        if (doubtful || !(total(measure(target, &sides[LIQUID])) >= total(measure(target, &sides[SOLID]))))
            raise_around(survey, falls, RISES_SIZE, i, table->rho_count, 1);
    }
}

static void forget_slopes(const Survey *survey) {
    memset(survey->slopes, 0, survey->table->T_count * PHASES * TARGETS * sizeof *survey->slopes);
}

static void survey_blend(const Survey *survey, size_t node, const CompositionAxis *axis) {
    const Table *table = survey->table;
    const double *ln_T = numbers(table, LN_T);
    const size_t last = table->T_count - 1;
    const double spread = 0.5 * melting_spread(table, node) + table->r_axis.step / 3;
    Blend b;
    blend_at(table, node, axis, &b);
    forget_slopes(survey);
    for (size_t i = 0; i < table->rho_count; i++) {
        const Mixture *mixture = &b.mixture.common;
        double r = numbers(table, LN_RHO_YE)[i], rho = exponential(r) / mixture->ye, t_m = melting_t(mixture, r);
        survey_melting(survey, &b.mixture, i, rho);
        /* A phase counts at each node of any cell that it reaches. */
        for (size_t j = 0; j <= last; j++) {
            for (int phase = 0; phase < PHASES; phase++) {
                if (phase == LIQUID ? ln_T[j + (j < last)] < t_m - spread : ln_T[j - (j > 0)] > t_m + spread) continue;
                Potential p = potential_at_node(table, &b, phase, i, j, rho);
                survey_node(survey, &p, phase, i, j);
            }
        }
    }
}

static void survey_axis_table(const Survey *survey) {
    const Table *table = survey->table;
    for (size_t node = 0; node < table->node_count; node++) {
        survey_blend(survey, node, NULL);
        for (const CompositionAxis *axis = table->axes; axis < table->axes + table->axis_count; axis++)
            if (step_on(axis, node) + 1 < (size_t)axis->points) survey_blend(survey, node, axis);
    }
}

/* The node after k, in steps that end on the last. */
static size_t next_node(size_t k, size_t stride, size_t count) {
    return k + stride < count || k == count - 1 ? k + stride : count - 1;
}

static void survey_mixture(const Survey *survey, const double *x) {
    const Table *table = survey->table;
    const Composition given = of_fractions(x, 0, 1);
    Cursor cursor;
    begin_cursor(&cursor, table, &given);
    forget_slopes(survey);
    for (size_t i = 0; i < table->rho_count; i = next_node(i, survey->stride, table->rho_count)) {
        move_cursor(&cursor, ALONG_R, numbers(table, LN_RHO_YE)[i]);
        for (size_t j = 0; j < table->T_count; j = next_node(j, survey->stride, table->T_count)) {
            move_cursor(&cursor, ALONG_T, numbers(table, LN_T)[j]);
            int phase = cursor.place.t <= melting_t(cursor.mixture, cursor.place.r);
            survey_node(survey, read_phase(&cursor, phase), phase, i, j);
        }
    }
}

/* The first place of a nuclide that stands for one of the table's charges. */
static int place_of_charge(const Table *table, int index) {
    return ((const int32_t *)array_at(table, BY_CHARGE))[index];
}

/* Pure species whose charges differ by a factor of 2, and the lightest with the heaviest in some proportions. */
static int survey_species_table(const Survey *survey) {
    static const double light_fractions[] = {1e-3, 0.03, 0.3};
    const Table *table = survey->table;
    const int last = table->ions.charge_count - 1;
    const int lightest = place_of_charge(table, 0), heaviest = place_of_charge(table, last);
    double *x = calloc((size_t)table->species_count, sizeof *x), charge = 0;
    if (!x) return 0;
    for (int k = 0; k <= last; k++) {
        const int j = place_of_charge(table, k);
        if (species_list(table)[j].charge < 2 * charge && k < last) continue;
        charge = species_list(table)[j].charge;
        x[j] = 1;
        survey_mixture(survey, x);
        x[j] = 0;
    }
    for (size_t k = 0; last > 0 && k < sizeof light_fractions / sizeof *light_fractions; k++) {
        x[lightest] = light_fractions[k];
        x[heaviest] = 1 - light_fractions[k];
        survey_mixture(survey, x);
    }
    free(x);
    return 1;
}

int eostab_survey(Table *table) {
    Survey survey;
    survey.table = table;
    survey.isochores = eostab_allocate(table, ISOCHORES, TARGETS * table->rho_count, RISES_SIZE * sizeof(double));
    survey.isotherms = eostab_allocate(table, ISOTHERMS, TARGETS * table->T_count, ISOTHERM_SIZE * sizeof(double));
    survey.slopes = calloc(table->T_count * PHASES * TARGETS, sizeof *survey.slopes);
    /* A species table is read at about ten nodes a decade, since each reading costs a whole lookup. */
    survey.stride = table->has_ions ? (size_t)fmax(1, 0.24 * table->r_axis.inverse_step) : 1;
    int done = survey.isochores && survey.isotherms && survey.slopes;
    if (done && table->has_ions)
        done = survey_species_table(&survey);
    else if (done)
        survey_axis_table(&survey);
    free(survey.slopes);
    return done;
}
