/* All that a lookup in a species table reports. */
#ifndef EOSTAB_SPECIES_RESULTS_H
#define EOSTAB_SPECIES_RESULTS_H

#include "derivatives.h"
#include "flags.h"

/* The isochore must have been read at the place, giving p. */
ROUTINE void species_results(const Table *table, const IonMixture *mixture, const Place *place, Isochore *line,
                             const Potential *p, Wanted wanted, real *values, int32_t *flags) {
    fill_values(table, &mixture->means.common, place, p, wanted, values);
    for (int by_charge = 0; mixture->is_average && (wanted & want_by_average()) && by_charge < 2; by_charge++) {
        /* With one charge alone, the table cannot tell how the ions' part depends on it. */
        if (by_charge && table->ions.charge_count == 1) break;
        Change change = average_ion_change(table, mixture, place, line, 1 - by_charge, by_charge);
        values[Q_dP_dabar + by_charge] = change.pressure;
        values[Q_de_dabar + by_charge] = change.energy;
    }
    if (!(wanted & want_flags())) return;
    EACH_LANE(lane) flags[lane] = 0;
    add_flags(species_flags(table, mixture, place, line, p), flags);
}

#endif
