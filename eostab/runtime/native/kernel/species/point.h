/* One point of a species table at given rho. */
#ifndef EOSTAB_SPECIES_POINT_H
#define EOSTAB_SPECIES_POINT_H

#include "newton.h"
#include "results.h"

INLINE int answer_in_species_table(const Table *table, const Query *query, Result *result, double *T) {
    const int target = target_of(query->pair);
    IonMixture mixture;
    Place place;
    Isochore line;
    Potential potential;
    double wanted = query->second;
    read_ion_mixture(table, &query->composition, target == ENTROPY || (query->wanted & want_entropy()), &mixture);
    if (query->pair == RHO_AND_T) {
        result->status = (int)locate(table, &mixture.means.common, query->first, query->second, &place);
        begin_isochore(table, &mixture, place.r, &line);
        read_on_isochore(&place, &line, &potential);
    } else {
        result->status = (int)locate_isochore(table, &mixture.means.common, query->first, &wanted, &place);
        if (result->status != EOSTAB_OK) return NEEDS_SEARCH;
        begin_isochore(table, &mixture, place.r, &line);
        /* Hydro codes ask for the energy most, so it gets a copy without the other targets' formulas. */
        const int solved = target == ENERGY ? solve_species_isochore(ENERGY, wanted, query->guess, &place, &line, &potential)
                                            : solve_any_isochore(target, wanted, query->guess, &place, &line, &potential);
        *T = place.T;
        /* Newton's method reaches the coldest node only if the survey found the target to rise all the way. */
        if (!solved)
            return is_assured_to_rise(table, query->pair) && is_below_cold_curve(table, target, &place, &potential, wanted)
                       ? BELOW_COLD_CURVE
                       : NEEDS_SEARCH;
    }
    species_results(&mixture, &place, &line, &potential, query->wanted, result);
    if (query->by_fraction) differentiate(&mixture, &place, &line, query->by_fraction, query->by_fraction_stride);
    return ANSWERED;
}

#endif
