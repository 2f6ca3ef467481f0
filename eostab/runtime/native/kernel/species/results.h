/* All that a lookup in a species table reports. */
#ifndef EOSTAB_SPECIES_RESULTS_H
#define EOSTAB_SPECIES_RESULTS_H

#include "derivatives.h"
#include "flags.h"

/* The electrons' eta is the slope of their F by their number, so it needs no surface of its own. */
INLINE double degeneracy(const Isochore *line, double T) {
    const Jet *g = &line->electron_thermal;
    return ((line->electron_cold[0] + line->electron_cold[1]) / T + (g->value + g->r)) /
           (GAS_CONSTANT * line->at.mixture->means.common.ye);
}

/* The isochore must have been read at the place, giving p. */
ROUTINE void species_results(IonMixture *mixture, const Place *place, Isochore *line, const Potential *p, Wanted wanted,
                             Result *result) {
    const Table *table = line->at.table;
    double *values = result->values;
    fill_values(table, &mixture->means.common, place, p, wanted & ~want(Q_eta), values);
    if (wanted & want(Q_eta)) values[Q_eta] = degeneracy(line, place->T);
    if (may_be_in_band(line, place) && is_in_band_of(line->band_width, place->T, melting_of(line)->T.value)) {
        double B[3];
        band_shape((1 - place->T / line->melting.T.value) / line->band_width, B);
        values[Q_solid_fraction] = B[1];
    }
    for (int by_charge = 0; mixture->is_average && (wanted & want_by_average()) && by_charge < 2; by_charge++) {
        /* With one charge alone, the table cannot tell how the ions' part depends on it. */
        if (by_charge && table->ions.charge_count == 1) break;
        const Change change = average_ion_change(place, line, 1 - by_charge, by_charge);
        values[Q_dP_dabar + by_charge] = change.pressure;
        values[Q_de_dabar + by_charge] = change.energy;
    }
    result->flags = wanted & want_flags() ? species_flags(mixture, place, line, p) : (int32_t)mixture->means.common.notes;
}

#endif
