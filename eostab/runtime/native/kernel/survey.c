/* Surveys a new table for inversion: where each target only rises, so that it has one solution at most.
 *
 * The survey reads the slopes at the nodes of every composition, and keeps a margin of one cell around any that is not
 * positive. Outside the parts that pass, an inversion scans cell by cell. */
#include <stdlib.h>

#define LANES 1
#include "lookup.h"

static Potential at_node(const eostab_table *table, const Mixture *mixture, int phase, size_t i, size_t j, double rho) {
    size_t row = (size_t)row_number(table, mixture->first, phase, (double)i);
    const double *g = table->data.thermal + (row * table->data.T_count + j) * NODE_SIZE;
    const double *at = table->T_nodes + j * AT_SIZE;
    Potential p;
    begin_potential(mixture, table->cold + 3 * row, rho, &p);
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

static void mix_node(const eostab_table *table, size_t node, Mixture *mixture) {
    mix(table, table->data.mass_fractions + node * table->data.species_count, 0, 1, mixture);
    mixture->first = (double)node;
    mixture->terms = 1;
}

/* How far the melting line can move, in t, on the way from a node to its neighbours. */
static double melting_spread(const eostab_table *table, size_t node, double melting) {
    double spread = 0;
    for (int a = 0; a < table->axis_count; a++) {
        size_t stride = table->axes[a].stride, points = (size_t)table->axes[a].points, step = node / stride % points;
        Mixture below, above;
        mix_node(table, step > 0 ? node - stride : node, &below);
        mix_node(table, step < points - 1 ? node + stride : node, &above);
        spread += fmax(fabs(below.melting - melting), fabs(above.melting - melting));
    }
    return spread;
}

/* Raises the entries of the cells around a node, of `nodes` in all, to at least `value`. */
static void raise_around(double *cells, size_t stride, size_t node, size_t nodes, double value) {
    for (size_t cell = node < 2 ? 0 : node - 2; cell <= node + 1 && cell < nodes; cell++)
        cells[cell * stride] = greater(cells[cell * stride], value);
}

static void survey_node(eostab_table *table, const Potential *p, int phase, size_t i, size_t j) {
    const size_t rows = table->data.rho_count, columns = table->data.T_count;
    UNROLLED for (int target = 0; target < TARGETS; target++) {
        Measure m = measure(target, p);
        if (!(m.d_t > 0)) raise_around(isochore_survey(table, target, 0) + RISES_FROM + phase, RISES_SIZE, i, rows, (double)j + 2);
        if (target != PRESSURE && target != ENTHALPY) continue;
        double *isotherms = isotherm_survey(table, target, 0) + phase;
        if (!(m.d_r > 0)) raise_around(isotherms + RISES_FROM, ISOTHERM_SIZE, j, columns, (double)i + 2);
        if (!(m.d_r < 0)) raise_around(isotherms + STOPS_FALLING, ISOTHERM_SIZE, j, columns, (double)(rows - i) + 2);
    }
    Measure P = pressure(p);
    table->enthalpy_falls[phase] |= !(enthalpy(p).d_t > 0);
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
    for (int target = 0; target < TARGETS; target++)
        if (!(total(measure(target, &sides[LIQUID])) >= total(measure(target, &sides[SOLID]))))
            raise_around(isochore_survey(table, target, 0) + FALLS_AT_MELTING, RISES_SIZE, i, table->data.rho_count, 1);
}

static void survey_composition(eostab_table *table, size_t node) {
    const double *ln_T = table->data.ln_T;
    const size_t last = table->data.T_count - 1;
    Mixture mixture;
    mix_node(table, node, &mixture);
    double spread = melting_spread(table, node, mixture.melting) + table->r_axis.step / 3;
    for (size_t i = 0; i < table->data.rho_count; i++) {
        double r = table->data.ln_rho_ye[i], rho = exponential(r) / mixture.ye, t_m = melting_t(&mixture, r);
        survey_melting(table, &mixture, i, rho);
        /* A phase counts at each node of any cell that it reaches. */
        for (size_t j = 0; j <= last; j++) {
            for (int phase = 0; phase < PHASES; phase++) {
                if (phase == LIQUID ? ln_T[j + (j < last)] < t_m - spread : ln_T[j - (j > 0)] > t_m + spread) continue;
                Potential p = at_node(table, &mixture, phase, i, j, rho);
                survey_node(table, &p, phase, i, j);
            }
        }
    }
}

static void draw_guide(eostab_table *table) {
    const size_t rows = table->data.rho_count, columns = table->data.T_count;
    size_t middle = 0;
    Mixture mixture;
    for (int a = 0; a < table->axis_count; a++) middle += (size_t)table->axes[a].points / 2 * table->axes[a].stride;
    mix_node(table, middle, &mixture);
    for (size_t i = 0; i < rows; i++) {
        double rho = exponential(table->data.ln_rho_ye[i]) / mixture.ye;
        for (int phase = 0; phase < PHASES; phase++) {
            for (size_t j = 0; j < columns; j++) {
                Potential p = at_node(table, &mixture, phase, i, j, rho);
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
    } else {
        for (size_t node = 0; node < table->data.node_count; node++) survey_composition(table, node);
    }
    draw_guide(table);
    return 1;
}
