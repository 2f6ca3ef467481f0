/* The nuclei of matter in equilibrium, from a table over Y_e. */
#include "internal.h"

#define LANES 1
#include "axis/fields.h"

int eostab_equilibrium(const eostab_table *handle, double rho, double T, const double *ye, eostab_nuclei *nuclei) {
    const Table *table = table_of(handle);
    const Composition given = of_fractions(ye, 0, 1);
    if (!table || !nuclei) return EOSTAB_BAD_ARGUMENT;
    if (!is_in_equilibrium(table)) return EOSTAB_NOT_IN_TABLE;

    /* A lookup checks the input and applies the policy. */
    eostab_state state;
    const int status = eostab_evaluate(handle, rho, T, ye, EOSTAB_NO_EXTRAS, &state);
    if (status >= EOSTAB_BAD_ARGUMENT) return status;
    double fields[FIELDS_PER_NODE];
    for (int field = 0; field < FIELDS_PER_NODE; field++) fields[field] = NAN;
    if (!isnan(state.pressure)) {
        AxisMixture mixture;
        Place place;
        read_axis_mixture(table, &given, &mixture);
        locate(table, &mixture.common, state.rho, state.T, &place);
        for (int field = NUCLEAR_ENERGY; field < FIELDS_PER_NODE; field++)
            fields[field] = read_field(table, &mixture, &place, field);
        /* A cubic can overshoot where a fraction is near either end. */
        for (int field = NEUTRON_FRACTION; field <= HEAVY_FRACTION; field++) fields[field] = clamp(fields[field], 0, 1);
    }
    memcpy(nuclei, fields + NUCLEAR_ENERGY, sizeof *nuclei);
    return status;
}
