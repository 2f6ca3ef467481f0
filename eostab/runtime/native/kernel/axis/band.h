/* An axis table's latent heat, and the band over which `melting_width` spreads it.
 *
 * The surfaces are those of a sharp transition. Inside the band F gains -L w B(-|u|), with the latent heat L taken
 * from the table's own two phases, so that e is continuous at T_m to rounding. */
#ifndef EOSTAB_AXIS_BAND_H
#define EOSTAB_AXIS_BAND_H

#include "cells.h"

/* L/T_m in erg/(g K), and its two derivatives in r along the melting line, on which t moves by a third of r. */
ROUTINE void read_latent_entropy(const Table *table, const AxisMixture *mixture, const Place *at, real t_m,
                                 real *sigma) {
    Place place = *at;
    AxisSlice phases[PHASES];
    real cold[3], cell[CELL_SIZE], polynomials[3][CELL_SIZE], g[3][3];
    place.in_t = T_span(table, t_m);
    for (int phase = 0; phase < PHASES; phase++) {
        place.solid = all(phase);
        index_cells(table, mixture, &place);
        read_slice(table, mixture, &place, &phases[phase]);
    }
    for (int d = 0; d < 3; d++) {
        cold[d] = phases[LIQUID].cold[d] - phases[SOLID].cold[d];
        for (int k = 0; k < CELL_SIZE; k++) cell[k] = phases[LIQUID].thermal.of[d][k] - phases[SOLID].thermal.of[d][k];
        fit_polynomial(table->order, &place.in_t, cell, polynomials[d]);
        read_polynomial(&place.in_t, polynomials[d], g[d]);
    }
    /* e/T = cold/T - g_t */
    real inverse_T = exponential(-t_m), g_ttt = third_derivative(&place.in_t, polynomials[0]);
    sigma[0] = cold[0] * inverse_T - g[0][1];
    sigma[1] = (cold[1] - cold[0] / 3.0) * inverse_T - (g[1][1] + g[0][2] / 3.0);
    sigma[2] =
        (cold[2] - cold[1] * (2.0 / 3) + cold[0] / 9.0) * inverse_T - (g[2][1] + g[1][2] * (2.0 / 3) + g_ttt / 9.0);
}

/* In erg/g at the place's density, as if the transition were sharp. */
INLINE real axis_latent_heat(const Table *table, const AxisMixture *mixture, const Place *place) {
    real sigma[3], t_m = melting_t(&mixture->common, place->r);
    read_latent_entropy(table, mixture, place, t_m, sigma);
    return exponential(t_m) * sigma[0];
}

/* u = (T - T_m)/(w T_m), cut off at -1 and 1, the edges of the band. */
INLINE real band_position(const Table *table, const Mixture *mixture, const Place *place) {
    real ratio = exponential(clamp(place->t - melting_t(mixture, place->r), -40, 1));
    return clamp((ratio - 1.0) / table->melting_width, -1, 1);
}

/* A quick test that rules out most points. For w <= 0.5, the band lies within 1.4 w of t_m. */
INLINE int is_near_band(const Table *table, const Mixture *mixture, const Place *place) {
    return table->melting_width > 0 &&
           any(less(magnitude(place->t - melting_t(mixture, place->r)), all(1.4 * table->melting_width)));
}

INLINE mask is_in_band(const Table *table, const Mixture *mixture, const Place *place) {
    if (!is_near_band(table, mixture, place)) return no_lanes();
    return less(magnitude(band_position(table, mixture, place)), all(1));
}

/* With x = t - t_m and K = -w B(-|u|), g gains sigma(r) k(x), where k = K T_m/T. */
ROUTINE void add_band(const Table *table, const AxisMixture *mixture, const Place *place, Potential *p) {
    const mask inside = is_in_band(table, &mixture->common, place);
    if (!any(inside)) return;
    const double w = table->melting_width;
    real sigma[3], B[3], u = pick(inside, band_position(table, &mixture->common, place), all(0));
    real side = 1.0 - 2.0 * place->solid, ratio = 1.0 + w * u;
    read_latent_entropy(table, mixture, place, pick(inside, melting_t(&mixture->common, place->r), place->t), sigma);
    band_shape(pick(inside, -side * u, all(-1)), B);
    real k = -w * B[0] / ratio, k_x = side * B[1] - k, k_xx = -ratio * B[2] / w - k_x;
    p->g = p->g + sigma[0] * k;
    p->g_t = p->g_t + sigma[0] * k_x;
    p->g_tt = p->g_tt + sigma[0] * k_xx;
    p->g_r = p->g_r + (sigma[1] * k - sigma[0] * k_x / 3.0);
    p->g_rt = p->g_rt + (sigma[1] * k_x - sigma[0] * k_xx / 3.0);
    p->g_rr = p->g_rr + (sigma[2] * k - sigma[1] * k_x * (2.0 / 3) + sigma[0] * k_xx / 9.0);
}

#endif
