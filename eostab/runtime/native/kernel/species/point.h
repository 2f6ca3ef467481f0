/* One point of a species table at given rho. */
#ifndef EOSTAB_SPECIES_POINT_H
#define EOSTAB_SPECIES_POINT_H

#include "plain.h"

ROUTINE void look_up_in_species_table(const Table *table, const Query *query, Result *result) {
    IonMixture mixture;
    Place place;
    Isochore line;
    Potential potential;
    read_ion_mixture(table, &query->composition, (query->wanted & want_entropy()) != 0, &mixture);
    result->status = locate_point(table, &mixture.means.common, query->first, query->second, &place);
    begin_isochore(table, &mixture, place.r, &line);
    read_on_isochore(&place, &line, &potential);
    species_results(&mixture, &place, &line, &potential, query->wanted, result);
    if (query->by_fraction) differentiate(&mixture, &place, &line, query->by_fraction, query->by_fraction_stride);
}

ROUTINE int invert_in_species_table(const Table *table, const Query *query, Result *result, double *T) {
    const int target = target_of(query->pair), has_guess = between(query->guess, table->T_min, table->T_max);
    const double wanted = query->second;
    IonMixture mixture;
    Place place;
    Isochore line;
    Potential potential;
    read_ion_mixture(table, &query->composition, target == ENTROPY || (query->wanted & want_entropy()), &mixture);
    result->status =
        locate_point(table, &mixture.means.common, query->first, has_guess ? query->guess : table->T_max, &place);
    if (result->status != EOSTAB_OK || !between(wanted, -1e100, 1e100)) return NEEDS_SEARCH;
    begin_isochore(table, &mixture, place.r, &line);
    const int solved = solve_any_isochore(target, wanted, has_guess, &place, &line, &potential);
    *T = place.T;
    if (solved) species_results(&mixture, &place, &line, &potential, query->wanted, result);
    /* Newton's method reaches the coldest node only if the survey found the target to rise all the way. */
    return solved ? ANSWERED
           : is_assured_to_rise(table, query->pair) && is_below_cold_curve(table, target, &place, &potential, wanted)
               ? BELOW_COLD_CURVE
               : NEEDS_SEARCH;
}

#endif
