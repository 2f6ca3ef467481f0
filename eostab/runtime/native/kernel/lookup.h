/* The lookup at given rho and T. */
#ifndef EOSTAB_LOOKUP_H
#define EOSTAB_LOOKUP_H

#include <float.h>

#include "surface.h"

/* A density or temperature that the table covers: x itself, or else the nearest edge, with the fault noted. */
INLINE real admit(real x, double low, double high, int fault, real *status) {
    mask inside = between(x, low * (1 - EDGE_ROUNDING), high * (1 + EDGE_ROUNDING));
    if (every(inside)) return x;
    mask usable = less(all(0), x) & at_most(x, all(DBL_MAX));
    *status = worse(worse(*status, opposite(inside), fault), opposite(usable), EOSTAB_INVALID_INPUT);
    return pick(inside, x, clamp(pick(usable, x, all(low)), low, high));
}

INLINE void place_rho(const eostab_table *table, const Mixture *mixture, real rho, real *status, Place *place) {
    place->rho = admit(rho, table->rho_min, table->rho_max, EOSTAB_RHO_OUT_OF_RANGE, status);
    place->r = logarithm(place->rho * mixture->ye);
    place->in_r = even_span(&table->r_axis, place->r);
}

INLINE void place_T(const eostab_table *table, real T, real *status, Place *place) {
    place->T = admit(T, table->T_min, table->T_max, EOSTAB_T_OUT_OF_RANGE, status);
    place->t = logarithm(place->T);
    place->in_t = T_span(table, place->t);
}

/* Returns each lane's status. */
INLINE real locate(const eostab_table *table, const Mixture *mixture, real rho, real T, Place *place) {
    real status = mixture->status;
    place_rho(table, mixture, rho, &status, place);
    place_T(table, T, &status, place);
    place->solid = one_if(at_most(place->t, melting_t(mixture, place->r) + MELTING_ROUNDING));
    address(table, mixture, place);
    return status;
}

INLINE void describe(const eostab_table *table, const Mixture *mixture, const Place *place, const Potential *potential,
                     unsigned long wanted, real *values, int32_t *flags) {
    int stable = lanes_of(is_stable(potential));
    derive(potential, wanted, values);
    values[Q_SOLID_FRACTION] = place->solid;
    if (wanted & WANT(Q_ETA)) values[Q_ETA] = read_eta(table, place);
    if (wanted & WANT(Q_COUPLING))
        values[Q_COUPLING] = table->data.gamma_melt * exponential(melting_t(mixture, place->r) - place->t);
    if (wanted & WANT_FLAGS) {
        read_flags(table, mixture, place, flags);
        EACH_LANE(lane) flags[lane] |= (~stable >> lane & 1) * EOSTAB_FLAG_UNSTABLE;
    }
}

#endif
