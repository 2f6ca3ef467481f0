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

/* Up to this many leptons for each net electron, the slope of eta in r stands clear of the rounding of F. */
static const double LN_MOST_LEPTONS = 14;

/* The electrons' further quantities. All but their number follow from their F. */
ROUTINE void fill_species_electrons(const Table *table, double ye, Place place, Jet cold, Jet g, Potential p,
                                    double *values) {
    const double per_heat = 1 / (GAS_CONSTANT * ye * place.T);
    place.in_r = even_span(&table->r_axis, place.r);
    place.in_t = T_span(table, place.t);
    const Index index = plane_index(table, &place);
    const Weights in_r = density_weights(EOSTAB_BIQUINTIC, &place.in_r), in_t = quintic_weights(&place.in_t);
    Slice slice;
    slice_surface(numbers(table, LEPTONS), &index, table->T_count * NODE_SIZE, NODE_SIZE, &in_r, 1, &slice);
    const double ln_leptons = clamp(interpolate(&in_t, 0, slice.of[0]), 0, 600);
    const double pairs = (p.T * p.T) * (p.T * p.T) * neutral_pairs(table, p.b[0]);
    values[Q_deta_drho] = (cold.r + cold.rr + place.T * (g.r + g.rr)) * per_heat * p.volume;
    values[Q_deta_dT] = ((g.t + g.rt) - (cold.value + cold.r) / place.T) * per_heat;
    if (ln_leptons > LN_MOST_LEPTONS || table->ions.electron_axis.steps == 1)
        fill_electrons(table, &place, ye, &p, want(Q_deta_drho), values);
    values[Q_lepton_density] = place.rho * ye * (1 / ATOMIC_MASS) * exponential(ln_leptons);
    values[Q_electron_pressure] = place.rho * (cold.r + place.T * g.r) + pairs;
    values[Q_gas_pressure] = pressure(&p).cold + (pressure(&p).matter + pairs);
}

INLINE void fill_species_values(const Place *place, const Isochore *line, const Potential *p, Wanted wanted,
                                double *values) {
    const Mixture *mixture = &line->at.mixture->means.common;
    const Wanted of_electrons = want_range(Q_lepton_density, Q_deta_dT);
    fill_values(line->at.table, mixture, place, p, wanted & ~(want(Q_eta) | of_electrons), values);
    if (wanted & of_electrons)
        fill_species_electrons(line->at.table, mixture->ye, *place, cold_jet(line->electron_cold),
                               line->electron_thermal, *p, values);
    if (wanted & want(Q_eta)) values[Q_eta] = degeneracy(line, place->T);
}

/* The isochore must have been read at the place, giving p. */
INLINE void species_results(IonMixture *mixture, const Place *place, Isochore *line, const Potential *p, Wanted wanted,
                            Result *result) {
    const Table *table = line->at.table;
    double *values = result->values;
    fill_species_values(place, line, p, wanted, values);
    if (nears_band(line, place) && is_in_band_of(line->band_width, place->T, melting_of(line)->T.value)) {
        double B[3];
        band_shape((1 - place->T / line->melting.T.value) / line->band_width, B);
        values[Q_solid_fraction] = B[1];
    }
    for (int by_charge = 0; EOSTAB_RARELY(wanted & want_by_average()) && mixture->is_average && by_charge < 2;
         by_charge++) {
        /* With one charge alone, the table cannot tell how the ions' part depends on it. */
        if (by_charge && table->ions.charge_count == 1) break;
        const Change change = average_ion_change(place, line, 1 - by_charge, by_charge);
        values[Q_dP_dabar + by_charge] = change.pressure;
        values[Q_de_dabar + by_charge] = change.energy;
    }
    result->flags =
        wanted & want_flags() ? species_flags(mixture, place, line, p) : (int32_t)mixture->means.common.notes;
}

#endif
