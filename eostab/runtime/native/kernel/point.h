/* Lookup and inversion of a single point. */
#ifndef EOSTAB_POINT_H
#define EOSTAB_POINT_H

#include "axis/newton.h"
#include "species/from_guess.h"

ROUTINE void look_up_in_axis_table(const Table *table, const Query *query, Result *result) {
    AxisMixture mixture;
    Place place;
    Potential potential;
    read_axis_mixture(table, &query->composition, &mixture);
    result->status = (int)locate(table, &mixture.common, query->first, query->second, &place);
    index_cells(table, &mixture, &place);
    prefetch_flags(table, &place);
    prefetch_cells(table, &mixture, &place);
    read_potential(table, &mixture, &place, &potential);
    axis_results(table, &mixture, &place, &potential, query->wanted, result->values, &result->flags);
}

/* What a fast path has come to. Unless it has answered, it leaves its last temperature in `T`. */
enum { NEEDS_SEARCH, ANSWERED, BELOW_COLD_CURVE };

/* Hydro codes often ask for a target that is colder than the table, so that is recognised without a search. The margin
 * is well past that within which search.h would take the edge itself as a solution. */
INLINE int is_clearly_above(int target, const Potential *p, double wanted) {
    const Measure m = measure(target, p);
    return m.d_t > 0 && residual(m, wanted) > 1e-10 * (accuracy_scale(target, p) + fabs(m.d_t) + fabs(m.d_r));
}

INLINE int is_at_coldest(const Table *table, const Place *place) { return place->t <= numbers(table, LN_T)[0]; }

INLINE int invert_in_axis_table(const Table *table, int target, const Query *query, Result *result, double *T) {
    AxisMixture mixture;
    Place place;
    Bracket bracket;
    Potential potential;
    real wanted = query->second;
    read_axis_mixture(table, &query->composition, &mixture);
    result->status =
        (int)begin_inversion(table, &mixture, target, query->first, &wanted, query->guess, &place, &bracket);
    prefetch_flags(table, &place);
    int solved = solve_isochore(table, &mixture, target, wanted, &bracket, &place, &potential);
    *T = place.T;
    if (result->status != EOSTAB_OK) return NEEDS_SEARCH;
    /* The bracket reaches the first cell only if the target rises along the whole isochore. */
    if (!solved && bracket.lowest == 0 && is_at_coldest(table, &place) && is_clearly_above(target, &potential, wanted))
        return BELOW_COLD_CURVE;
    if (!solved) return NEEDS_SEARCH;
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

ROUTINE int answer_in_species_table(const Table *table, const Query *query, Result *result, double *T) {
    IonMixture mixture;
    Place place;
    Isochore line;
    Potential potential;
    const Mixture *common = &mixture.means.common;
    read_ion_mixture(table, &query->composition, &mixture);
    if (query->pair == RHO_AND_T) {
        result->status = (int)locate(table, common, query->first, query->second, &place);
        begin_isochore(table, &mixture, &place, &line);
        read_on_isochore(table, &mixture, &place, &line, &potential);
    } else if (!rho_is_first(query->pair)) {
        result->status = EOSTAB_OK;
        if (!solve_from_guess(table, &mixture, query, &place, &line, &potential)) return NEEDS_SEARCH;
    } else {
        real wanted = query->second;
        result->status = (int)locate_isochore(table, common, query->first, &wanted, &place);
        begin_isochore(table, &mixture, &place, &line);
        int solved = solve_species_isochore(table, &mixture, target_of(query->pair), wanted, query->guess, &place,
                                            &line, &potential);
        *T = place.T;
        if (result->status != EOSTAB_OK) return NEEDS_SEARCH;
        /* Newton's method reaches the coldest node only if the survey found the target to rise all the way. */
        if (!solved && is_assured_to_rise(table, query->pair) && is_at_coldest(table, &place) &&
            is_clearly_above(target_of(query->pair), &potential, wanted))
            return BELOW_COLD_CURVE;
        if (!solved) return NEEDS_SEARCH;
    }
    species_results(table, &mixture, &place, &line, &potential, query->wanted, result->values, &result->flags);
    return ANSWERED;
}

INLINE int try_fast_path(const Table *table, const Query *query, Result *result, double *T) {
    if (!rho_is_first(query->pair) && !(table->has_ions && less(0, query->guess))) return NEEDS_SEARCH;
    if (table->has_ions) return answer_in_species_table(table, query, result, T);
    if (query->pair == EOSTAB_RHO_ENERGY) return invert_energy(table, query, result, T);
    if (query->pair == EOSTAB_RHO_PRESSURE) return invert_pressure(table, query, result, T);
    if (query->pair != RHO_AND_T) return invert_other(table, query, result, T);
    look_up_in_axis_table(table, query, result);
    return ANSWERED;
}

ROUTINE void answer_with_coldest(const Table *table, const Query *query, Result *result) {
    Query coldest = *query;
    coldest.pair = RHO_AND_T;
    coldest.second = table->T_min;
    coldest.wanted |= want_flags();
    try_fast_path(table, &coldest, result, &coldest.guess);
    result->status = EOSTAB_NO_SOLUTION;
    result->flags |= EOSTAB_FLAG_NO_SOLUTION | EOSTAB_FLAG_TOO_COLD;
}

/* The result before the policy is applied. */
INLINE void answer_point(const Table *table, const Query *query, Result *result) {
    double T = query->guess;
    const int outcome = try_fast_path(table, query, result, &T);
    if (outcome == BELOW_COLD_CURVE) answer_with_coldest(table, query, result);
    if (outcome == NEEDS_SEARCH) {
        Query again = *query;
        again.guess = T;
        eostab_search(table, &again, result);
    }
    if ((query->wanted & want(Q_latent_heat)) && result->status <= EOSTAB_RHO_OUT_OF_RANGE)
        result->values[Q_latent_heat] = eostab_latent_heat(table, &query->composition, result->values[Q_rho]);
}

#endif
