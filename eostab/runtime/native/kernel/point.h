/* Lookup and inversion of a single point. */
#ifndef EOSTAB_POINT_H
#define EOSTAB_POINT_H

#include "axis/newton.h"
#include "cursor.h"
#include "policy.h"
#include "species/point.h"

ROUTINE void look_up_in_axis_table(const Table *table, const Query *query, Result *result) {
    AxisMixture mixture;
    Place place;
    Potential potential;
    read_axis_mixture(table, &query->composition, &mixture);
    result->status = (int)locate(table, &mixture.common, query->first, query->second, &place);
    index_cells(table, &mixture, &place);
    if (query->wanted & want_flags()) prefetch_flags(table, &place);
    prefetch_cells(table, &mixture, &place);
    read_potential(table, &mixture, &place, &potential);
    result->flags = (int32_t)mixture.common.notes;
    axis_results(table, &mixture, &place, &potential, query->wanted, result->values, &result->flags);
}

INLINE int invert_in_axis_table(const Table *table, int target, const Query *query, Result *result, double *T) {
    AxisMixture mixture;
    Place place;
    Bracket bracket;
    Potential potential;
    real wanted = query->second;
    read_axis_mixture(table, &query->composition, &mixture);
    result->status =
        (int)begin_inversion(table, &mixture, target, query->first, &wanted, query->guess, &place, &bracket);
    if (query->wanted & want_flags()) prefetch_flags(table, &place);
    int solved = solve_isochore(table, &mixture, target, wanted, &bracket, &place, &potential);
    *T = place.T;
    if (result->status != EOSTAB_OK) return NEEDS_SEARCH;
    /* The bracket reaches the first cell only if the target rises along the whole isochore. */
    if (!solved && bracket.lowest == 0 && is_below_cold_curve(table, target, &place, &potential, wanted))
        return BELOW_COLD_CURVE;
    if (!solved) return NEEDS_SEARCH;
    result->flags = (int32_t)mixture.common.notes;
    axis_results(table, &mixture, &place, &potential, query->wanted, result->values, &result->flags);
    return ANSWERED;
}

/* Energy and pressure are what hydro codes ask for, so each gets a copy with the other targets' formulas dropped. */
ROUTINE int invert_energy(const Table *table, const Query *query, Result *result, double *T) {
    return invert_in_axis_table(table, ENERGY, query, result, T);
}

ROUTINE int invert_pressure(const Table *table, const Query *query, Result *result, double *T) {
    return invert_in_axis_table(table, PRESSURE, query, result, T);
}

ROUTINE int invert_other(const Table *table, const Query *query, Result *result, double *T) {
    return invert_in_axis_table(table, target_of(query->pair), query, result, T);
}

/* It needs rho. Unless it has answered, it leaves its last temperature in `T`. */
INLINE int try_fast_path(const Table *table, const Query *query, Result *result, double *T) {
    if (query->pair == RHO_AND_T) {
        if (has_ions(table))
            look_up_in_species_table(table, query, result);
        else
            look_up_in_axis_table(table, query, result);
        return ANSWERED;
    }
    if (has_ions(table)) return invert_in_species_table(table, query, result, T);
    if (query->pair == EOSTAB_RHO_ENERGY) return invert_energy(table, query, result, T);
    if (query->pair == EOSTAB_RHO_PRESSURE) return invert_pressure(table, query, result, T);
    return invert_other(table, query, result, T);
}

ROUTINE void answer_with_coldest(const Table *table, const Query *query, Result *result) {
    Query coldest = *query;
    coldest.pair = RHO_AND_T;
    coldest.second = table->T_min;
    try_fast_path(table, &coldest, result, &coldest.guess);
    result->status = EOSTAB_NO_SOLUTION;
    result->flags |= EOSTAB_FLAG_NO_SOLUTION | EOSTAB_FLAG_TOO_COLD;
}

ROUTINE void find_melting_point(const Table *table, const Query *query, Result *result) {
    Cursor cursor;
    begin_cursor(&cursor, table, &query->composition);
    result->status = between(query->first, 1e-300, DBL_MAX) ? (int)cursor.mixture->status : (int)EOSTAB_INVALID_INPUT;
    result->values[Q_T] = result->status == EOSTAB_OK ? 0 : NAN;
    if (result->status != EOSTAB_OK || table->gamma_melt >= NEVER_FREEZES) return;
    result->values[Q_T] =
        exponential(melting_t(cursor.mixture, logarithm(greater(query->first * cursor.mixture->ye, DBL_MIN))));
}

INLINE void find_state(const Table *table, const Query *query, Result *result) {
    double T = query->guess;
    const int outcome = rho_is_first(query->pair) ? try_fast_path(table, query, result, &T) : (int)NEEDS_SEARCH;
    if (outcome == BELOW_COLD_CURVE) answer_with_coldest(table, query, result);
    if (outcome == NEEDS_SEARCH) {
        Query again = *query;
        again.guess = T;
        eostab_search(table, &again, result);
    }
    if ((query->wanted & want(Q_latent_heat)) && result->status <= EOSTAB_RHO_OUT_OF_RANGE)
        result->values[Q_latent_heat] = eostab_latent_heat(table, &query->composition, result->values[Q_rho]);
}

/* Where negative mass fractions leave no stable state, the policy tolerant takes them as 0. */
ROUTINE void clip_if_unusable(const Table *table, const Query *query, Result *result) {
    const double *q = result->values;
    const int is_lost = result->status == EOSTAB_NO_SOLUTION && !(result->flags & EDGE_FLAGS);
    if (!is_lost && q[Q_pressure] > 0 && q[Q_cv] > 0 && q[Q_dP_drho] > 0) return;
    Query clipped = *query;
    clipped.composition.is_clipped = 1;
    find_state(table, &clipped, result);
}

ROUTINE void answer_any(const Table *table, const Query *query, Result *result) {
    if (query->pair == MELTING_POINT) {
        find_melting_point(table, query, result);
        return;
    }
    find_state(table, query, result);
    if (has_ions(table) && (result->flags & EOSTAB_FLAG_NORMALIZED) && table->policy == EOSTAB_POLICY_TOLERANT &&
        result->status <= EOSTAB_RHO_OUT_OF_RANGE)
        clip_if_unusable(table, query, result);
}

INLINE int answer_plain(const Table *table, const Query *query, Result *result) {
    const Composition *given = &query->composition;
    if (!has_ions(table) || !may_be_plain(table, given, query->wanted) || query->by_fraction) return 0;
    double gathered[MOST_SPECIES_IN_MIXTURE];
    for (int j = 0; given->species_stride != 1 && j < table->species_count; j++) gathered[j] = given_fraction(given, j);
    const double *x = given->species_stride == 1 ? given->x : gathered;
    if (query->pair == RHO_AND_T) return look_up_plain(table, x, query->first, query->second, query->wanted, result);
    return query->pair == EOSTAB_RHO_ENERGY &&
           invert_plain(table, x, query->first, query->second, query->guess, query->wanted, result);
}

/* The result before the policy is applied. */
INLINE void answer_point(const Table *table, const Query *query, Result *result) {
    if (answer_plain(table, query, result)) return;
    const Query copy = *query; /* so that the caller's own need not be in memory */
    answer_any(table, &copy, result);
}

/* A public call for one point. */
INLINE int call_for_point(const Table *table, int pair, double first, double second, double guess,
                          Composition composition, int extras, eostab_state *state) {
    Query query;
    const int status = begin_point(table, pair, first, second, guess, composition, extras, state, &query);
    if (status != EOSTAB_OK) return status;
    answer_point(table, &query, result_in(state));
    return finish_point(table, &query, state);
}

#endif
