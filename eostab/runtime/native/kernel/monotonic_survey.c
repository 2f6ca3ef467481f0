/* Surveys a new table for inversion: where each target only rises, so that it has one solution at most.
 *
 * The survey reads the slopes at the nodes in r and t, and keeps a margin of a cell around any that is not positive. It
 * does so at the composition nodes and also half way between them, because some Lagrange weights are negative. Outside
 * the parts that pass, an inversion scans cell by cell. */
#include <stdlib.h>

#define LANES 1
#include "lookup.h"

/* A composition on the grid of nodes, or on a line of it, with the terms of its sum that are not zero. */
typedef struct {
    Mixture mixture;
    int count;
    size_t nodes[MAX_WIDTH];
    double weights[MAX_WIDTH];
} Blend;

static void mix_node(const eostab_table *table, size_t node, Mixture *mixture) {
    mix(table, table->data.mass_fractions + node * table->data.species_count, 0, 1, mixture);
}

static size_t step_on(const CompositionAxis *axis, size_t node) { return node / axis->stride % (size_t)axis->points; }

/* The node itself if `axis` is NULL, or else half way to the next on that axis. */
static void blend(const eostab_table *table, size_t node, const CompositionAxis *axis, Blend *b) {
    Mixture *mixture = &b->mixture;
    mix_node(table, node, mixture);
    for (int a = 0; a < table->axis_count; a++) {
        const double *value = table->axes[a].values + step_on(&table->axes[a], node);
        mixture->on_axis[a] = &table->axes[a] == axis ? 0.5 * (value[0] + value[1]) : value[0];
        mixture->balance = greater(mixture->balance - (mixture->on_axis[a] - value[0]), 0);
    }
    if (axis) average_species(table, mixture);
    weigh_nodes(table, mixture);
    if (mixture->terms == 1) mixture->weights[0] = 1;
    b->count = 0;
    for (int term = 0; term < mixture->terms && b->count < MAX_WIDTH; term++) {
        b->nodes[b->count] = (size_t)mixture->first + table->term_offsets[term];
        b->weights[b->count] = mixture->weights[term];
        b->count += mixture->weights[term] != 0;
    }
}

INLINE Potential at_node(const eostab_table *table, const Blend *b, int phase, size_t i, size_t j, double rho) {
    const double *at = table->T_nodes + j * AT_SIZE;
    double cold[3] = {0}, g[NODE_SIZE - 1] = {0};
    for (int k = 0; k < b->count; k++) {
        size_t row = (b->nodes[k] * PHASES + (size_t)phase) * table->data.rho_count + i;
        const double *thermal = table->data.thermal + (row * table->data.T_count + j) * NODE_SIZE;
        for (int d = 0; d < 3; d++) cold[d] += b->weights[k] * table->cold[3 * row + d];
        for (int d = 0; d < NODE_SIZE - 1; d++) g[d] += b->weights[k] * thermal[d];
    }
    Potential p;
    begin_potential(&b->mixture, cold, rho, &p);
    p.T = at[AT_T];
    memcpy(p.b, at + AT_BACKGROUND, sizeof p.b);
    p.g = g[0];
    p.g_t = g[1];
    p.g_tt = g[2];
    p.g_r = g[3];
    p.g_rt = g[4];
    p.g_rr = g[6];
    return p;
}

/* How far the melting line can move, in t, on the way from a node to its neighbours. */
static double melting_spread(const eostab_table *table, size_t node) {
    double spread = 0;
    for (int a = 0; a < table->axis_count; a++) {
        const CompositionAxis *axis = &table->axes[a];
        Mixture below, here, above;
        mix_node(table, step_on(axis, node) > 0 ? node - axis->stride : node, &below);
        mix_node(table, node, &here);
        mix_node(table, step_on(axis, node) + 1 < (size_t)axis->points ? node + axis->stride : node, &above);
        spread += fmax(fabs(below.melting - here.melting), fabs(above.melting - here.melting));
    }
    return spread;
}

/* Raises the entries of the cells around a node, of `nodes` in all, to at least `value`. */
static void raise_around(double *cells, size_t stride, size_t node, size_t nodes, double value) {
    for (size_t cell = node < 2 ? 0 : node - 2; cell <= node + 1 && cell < nodes; cell++)
        cells[cell * stride] = greater(cells[cell * stride], value);
}

/* Where a slope changes abruptly from one node to the next, the interpolant overshoots and may pass zero. */
static int is_abrupt(double before, double after) { return before > 0 && (after > 4 * before || before > 4 * after); }

/* `slopes` holds each target's slope in t at the previous density, or 0, and is updated. */
static void survey_node(eostab_table *table, const Potential *p, int phase, size_t i, size_t j, double *slopes) {
    const size_t rows = table->data.rho_count, columns = table->data.T_count;
    UNROLLED for (int target = 0; target < TARGETS; target++) {
        Measure m = measure(target, p);
        double *isochores = isochore_survey(table, target, 0) + phase;
        if (!(m.d_t > 0) || is_abrupt(slopes[target], m.d_t))
            raise_around(isochores + RISES_FROM, RISES_SIZE, i, rows, (double)j + 2);
        if (target == ENTHALPY) table->enthalpy_falls[phase] |= !(m.d_t > 0) || is_abrupt(slopes[target], m.d_t);
        slopes[target] = m.d_t;
        if (target != PRESSURE && target != ENTHALPY) continue;
        double *isotherms = isotherm_survey(table, target, 0) + phase;
        if (!(m.d_r > 0)) raise_around(isotherms + RISES_FROM, ISOTHERM_SIZE, j, columns, (double)i + 2);
        if (!(m.d_r < 0)) raise_around(isotherms + STOPS_FALLING, ISOTHERM_SIZE, j, columns, (double)(rows - i) + 2);
    }
    Measure P = pressure(p);
    if (!(P.d_r > 0 && P.d_r + P.d_t / 3 > 0 && entropy(p).d_t > 0))
        table->stable_from[phase] = greater(table->stable_from[phase], (double)i + 2);
}

static void survey_melting(eostab_table *table, const Mixture *mixture, size_t i, double rho) {
    const double *ln_T = table->data.ln_T;
    Potential sides[PHASES];
    Place place;
    place.rho = rho;
    place.in_r = even_span(&table->r_axis, table->data.ln_rho_ye[i]);
    place.t = melting_t(mixture, table->data.ln_rho_ye[i]);
    if (place.t < ln_T[0] || place.t > ln_T[table->data.T_count - 1]) return;
    place.T = exponential(place.t);
    place.in_t = T_span(table, place.t);
    for (int phase = 0; phase < PHASES; phase++) {
        place.solid = phase;
        address(table, mixture, &place);
        read_potential(table, mixture, &place, &sides[phase]);
    }
    /* A latent heat this small may be negative at the compositions in between. */
    double jump = total(entropy(&sides[LIQUID])) - total(entropy(&sides[SOLID]));
    int doubtful = table->axis_count > 0 && jump < 0.12 * entropy(&sides[LIQUID]).d_t;
    for (int target = 0; target < TARGETS; target++)
        if (doubtful || !(total(measure(target, &sides[LIQUID])) >= total(measure(target, &sides[SOLID]))))
            raise_around(isochore_survey(table, target, 0) + FALLS_AT_MELTING, RISES_SIZE, i, table->data.rho_count, 1);
}

static void survey_composition(eostab_table *table, size_t node, const CompositionAxis *axis, double *slopes) {
    const double *ln_T = table->data.ln_T;
    const size_t last = table->data.T_count - 1;
    const double spread = 0.5 * melting_spread(table, node) + table->r_axis.step / 3;
    Blend b;
    blend(table, node, axis, &b);
    memset(slopes, 0, (last + 1) * PHASES * TARGETS * sizeof *slopes);
    for (size_t i = 0; i < table->data.rho_count; i++) {
        double r = table->data.ln_rho_ye[i], rho = exponential(r) / b.mixture.ye, t_m = melting_t(&b.mixture, r);
        survey_melting(table, &b.mixture, i, rho);
        /* A phase counts at each node of any cell that it reaches. */
        for (size_t j = 0; j <= last; j++) {
            for (int phase = 0; phase < PHASES; phase++) {
                if (phase == LIQUID ? ln_T[j + (j < last)] < t_m - spread : ln_T[j - (j > 0)] > t_m + spread) continue;
                Potential p = at_node(table, &b, phase, i, j, rho);
                survey_node(table, &p, phase, i, j, slopes + (j * PHASES + (size_t)phase) * TARGETS);
            }
        }
    }
}

static int survey_compositions(eostab_table *table) {
    double *slopes = calloc(table->data.T_count * PHASES * TARGETS, sizeof *slopes);
    if (!slopes) return 0;
    for (size_t node = 0; node < table->data.node_count; node++) {
        survey_composition(table, node, NULL, slopes);
        for (const CompositionAxis *axis = table->axes; axis < table->axes + table->axis_count; axis++)
            if (step_on(axis, node) + 1 < (size_t)axis->points) survey_composition(table, node, axis, slopes);
    }
    free(slopes);
    return 1;
}

static void draw_guide(eostab_table *table) {
    const size_t rows = table->data.rho_count, columns = table->data.T_count;
    size_t middle = 0;
    Blend b;
    for (int a = 0; a < table->axis_count; a++) middle += (size_t)table->axes[a].points / 2 * table->axes[a].stride;
    blend(table, middle, NULL, &b);
    for (size_t i = 0; i < rows; i++) {
        double rho = exponential(table->data.ln_rho_ye[i]) / b.mixture.ye;
        for (int phase = 0; phase < PHASES; phase++) {
            for (size_t j = 0; j < columns; j++) {
                Potential p = at_node(table, &b, phase, i, j, rho);
                UNROLLED for (int target = 0; target < TARGETS; target++) {
                    Measure m = measure(target, &p);
                    table->guide[((size_t)(target * PHASES + phase) * columns + j) * rows + i] = m.matter + m.radiation;
                }
            }
        }
    }
}

/* Returns 0 if memory runs out. */
int eostab_survey(eostab_table *table, const eostab_table *parent) {
    const size_t rows = table->data.rho_count, columns = table->data.T_count;
    table->isochores = calloc(TARGETS * rows * RISES_SIZE, sizeof(double));
    table->isotherms = calloc(TARGETS * columns * ISOTHERM_SIZE, sizeof(double));
    table->guide = calloc(TARGETS * PHASES * columns * rows, sizeof(double));
    if (!table->isochores || !table->isotherms || !table->guide) return 0;
    if (parent) {
        memcpy(table->isochores, parent->isochores, TARGETS * rows * RISES_SIZE * sizeof(double));
        memcpy(table->isotherms, parent->isotherms, TARGETS * columns * ISOTHERM_SIZE * sizeof(double));
        memcpy(table->stable_from, parent->stable_from, sizeof table->stable_from);
        memcpy(table->enthalpy_falls, parent->enthalpy_falls, sizeof table->enthalpy_falls);
    } else if (!survey_compositions(table)) {
        return 0;
    }
    draw_guide(table);
    return 1;
}
