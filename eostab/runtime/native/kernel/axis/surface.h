/* The free energy of an axis table at a point, from a cell that has been interpolated in r. */
#ifndef EOSTAB_AXIS_SURFACE_H
#define EOSTAB_AXIS_SURFACE_H

#include "band.h"

INLINE void finish_sharp(const Table *table, const AxisSlice *slice, const Place *place, Potential *p) {
    Weights weights = table_weights(table, &place->in_t);
    p->T = place->T;
    p->g = interpolate(&weights, 0, slice->thermal.of[0]);
    p->g_t = interpolate(&weights, 1, slice->thermal.of[0]);
    p->g_tt = interpolate(&weights, 2, slice->thermal.of[0]);
    p->g_r = interpolate(&weights, 0, slice->thermal.of[1]);
    p->g_rt = interpolate(&weights, 1, slice->thermal.of[1]);
    p->g_rr = interpolate(&weights, 0, slice->thermal.of[2]);
    read_background(table, place->t, p->b);
}

INLINE void add_band_if_near(const Table *table, const AxisMixture *mixture, const Place *place, Potential *p) {
    if (!is_near_band(table, &mixture->common, place)) return;
    /* Copies, so that the callers' own can stay in registers. */
    const Place own_place = *place;
    Potential own_potential = *p;
    add_band(table, mixture, &own_place, &own_potential);
    *p = own_potential;
}

INLINE void finish_potential(const Table *table, const AxisSlice *slice, const Place *place, Potential *p) {
    finish_sharp(table, slice, place, p);
    add_band_if_near(table, slice->mixture, place, p);
}

/* The same as `read_potential`, but without the melting band. */
INLINE void read_sharp_potential(const Table *table, const AxisMixture *mixture, const Place *place, Potential *p) {
    AxisSlice slice;
    read_slice(table, mixture, place, &slice);
    begin_potential(&mixture->common, slice.cold, place->rho, p);
    finish_sharp(table, &slice, place, p);
}

INLINE void read_potential(const Table *table, const AxisMixture *mixture, const Place *place, Potential *p) {
    AxisSlice slice;
    read_slice(table, mixture, place, &slice);
    begin_potential(&mixture->common, slice.cold, place->rho, p);
    finish_potential(table, &slice, place, p);
}

/* The temperature and background at a node of the T axis. */
INLINE void potential_at_T_node(const Table *table, const Index *node, Potential *p) {
    real at[AT_SIZE];
    gather(numbers(table, T_NODES), node, AT_SIZE, at);
    p->T = at[AT_T];
    UNROLLED for (int d = 0; d < 3; d++) p->b[d] = at[AT_BACKGROUND + d];
}

#endif
