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

/* Each of the inversions returns 0, and its last temperature in `T`, to leave the point to the general search. */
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
    if (!solved || result->status != EOSTAB_OK) return 0;
    axis_results(table, &mixture, &place, &potential, query->wanted, result->values, &result->flags);
    return 1;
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
        if (!solve_from_guess(table, &mixture, query, &place, &line, &potential)) return 0;
    } else {
        real wanted = query->second;
        result->status = (int)locate_isochore(table, common, query->first, &wanted, &place);
        begin_isochore(table, &mixture, &place, &line);
        int solved = solve_species_isochore(table, &mixture, target_of(query->pair), wanted, query->guess, &place,
                                            &line, &potential);
        *T = place.T;
        if (!solved || result->status != EOSTAB_OK) return 0;
    }
    species_results(table, &mixture, &place, &line, &potential, query->wanted, result->values, &result->flags);
    return 1;
}

/* The result before the policy is applied. */
INLINE void answer_point(const Table *table, const Query *query, Result *result) {
    double T = query->guess;
    int answered = 1;
    if (!rho_is_first(query->pair) && !(table->has_ions && less(0, query->guess)))
        answered = 0;
    else if (table->has_ions)
        answered = answer_in_species_table(table, query, result, &T);
    else if (query->pair == RHO_AND_T)
        look_up_in_axis_table(table, query, result);
    else if (query->pair == EOSTAB_RHO_ENERGY)
        answered = invert_energy(table, query, result, &T);
    else if (query->pair == EOSTAB_RHO_PRESSURE)
        answered = invert_pressure(table, query, result, &T);
    else
        answered = invert_other(table, query, result, &T);
    if (!answered) {
        Query again = *query;
        again.guess = T;
        eostab_search(table, &again, result);
    }
    if ((query->wanted & want(Q_latent_heat)) && result->status <= EOSTAB_RHO_OUT_OF_RANGE)
        result->values[Q_latent_heat] = eostab_latent_heat(table, &query->composition, result->values[Q_rho]);
}

#endif
