/* The flags of a point in a species table, from its own composition. They follow eostab/physics/validity.py, and the
 * manual's page on the physics gives the reason for each bound. Most are compared here as logarithms. */
#ifndef EOSTAB_SPECIES_FLAGS_H
#define EOSTAB_SPECIES_FLAGS_H

#include "potential.h"

/* The ions, for each nucleon, of the species that pass each bound. */
typedef struct {
    real exchange, screening, light, weakly_coupled, quantum;
} Tally;

typedef struct {
    real ln_r_s, ln_gamma_e;
    real ln_quantum_limit;
    mask solid;
} Conditions;

INLINE real ln_ion_radius(const Conditions *c, real ln_Z, real ln_A) {
    return c->ln_r_s + (LN_NUCLEON_MASS + ln_A + 7.0 / 3 * ln_Z);
}

/* ln(T_p/T) */
INLINE real ln_quantum_ratio(const Conditions *c, real ln_Z, real ln_A) {
    return c->ln_gamma_e + 5.0 / 3 * ln_Z + 0.5 * (LN_THREE - ln_ion_radius(c, ln_Z, ln_A));
}

INLINE void tally_species(const Conditions *c, real Y, real Z, real ln_Z, real ln_A, Tally *tally) {
    real ln_gamma = c->ln_gamma_e + 5.0 / 3 * ln_Z, ln_quantum = ln_quantum_ratio(c, ln_Z, ln_A);
    mask quantum = less(all(0), ln_quantum), heavy = less(all(30), Z);
    mask exchange = less(ln_ion_radius(c, ln_Z, ln_A), lesser(LN_TWO + ln_gamma, all(LN_EXCHANGE_COUPLING)));
    mask screening = (heavy & (quantum | opposite(c->solid))) | less(all(92), Z);
    tally->exchange = tally->exchange + Y * one_if(exchange);
    tally->screening = tally->screening + Y * one_if(screening);
    tally->light = tally->light + Y * one_if(less(Z, all(3)) & quantum);
    tally->weakly_coupled = tally->weakly_coupled + Y * one_if(less(ln_gamma, all(LN_WEAKEST_CRYSTAL)));
    tally->quantum = tally->quantum + Y * one_if(less(c->ln_quantum_limit, ln_quantum));
}

INLINE Tally tally_mixture(const Table *table, const IonMixture *mixture, const Conditions *c) {
    Tally tally = {all(0), all(0), all(0), all(0), all(0)};
    /* No species is as quick to be quantum, or to exchange, as one with Z = A and the table's least charge. */
    real ln_Z = all(table->ions.ln_lightest_charge), radius = ln_ion_radius(c, ln_Z, ln_Z);
    real ln_gamma = c->ln_gamma_e + 5.0 / 3 * ln_Z;
    mask doubtful = c->solid | less(c->ln_quantum_limit, ln_quantum_ratio(c, ln_Z, ln_Z)) |
                    less(radius, lesser(LN_TWO + ln_gamma, all(LN_EXCHANGE_COUPLING)));
    if (!any(doubtful) && table->ions.heaviest_charge <= 30) return tally;
    if (mixture->is_average) {
        const AverageIon *ion = &mixture->average;
        tally_species(c, mixture->means.sums[SUM_IONS], ion->Z, ion->ln_Z, ion->ln_A, &tally);
        return tally;
    }
    for (int n = 0; n < table->ions.nuclide_count; n++) {
        const Nuclide *nuclide = nuclide_list(table) + n;
        real Y = table->any_mixture ? mixture->abundance[n] : all(numbers(table, FIXED_ABUNDANCES)[n]);
        tally_species(c, Y, all(nuclide->sums[SUM_Z]), all(nuclide->ln_Z), all(nuclide->ln_A), &tally);
    }
    return tally;
}

/* Where the unbounded anharmonic term is beyond its fit, or moves c_V by more than its bounded form would. */
ROUTINE mask anharmonic_runs_away(const Table *table, const IonMixture *mixture, const Conditions *c,
                                  const Isochore *line, real cv) {
    const real *sums = mixture->means.sums;
    Slice slice;
    read_ion_slice(table, &mixture->surfaces, &line->cell, RUNAWAY_PART, c->solid, &line->in_r_weights, &slice);
    Jet runaway = ion_jet(line, &slice);
    mask weakly_coupled = less(3.0 * (c->ln_gamma_e - LN_WEAKEST_CRYSTAL), logarithm(sums[SUM_Z_MINUS_5] / sums[SUM_IONS]));
    return weakly_coupled | less(RUNAWAY_SHARE * magnitude(cv), magnitude(runaway.t + runaway.tt));
}

INLINE mask is_rough_average(const IonMixture *mixture, const Conditions *c) {
    const AverageIon *ion = &mixture->average;
    if (!mixture->is_average) return no_lanes();
    return ion->is_rough | (ion->is_rough_if_quantum & less(all(0), ln_quantum_ratio(c, ion->ln_Z, ion->ln_A)));
}

INLINE mask is_untested(const Place *place) {
    const double rounding = 1e-12;
    mask tested = between(place->r, -12 * LN_TEN - rounding, 15 * LN_TEN + rounding) &
                  between(place->t, 3 * LN_TEN - rounding, 13 * LN_TEN + rounding);
    return opposite(tested) | less(place->in_r.fraction, all(BELOW_AXIS));
}

/* The isochore must have been read at the place, giving p. */
ROUTINE bits species_flags(const Table *table, const IonMixture *mixture, const Place *place, Isochore *line,
                           const Potential *p) {
    const IonMeans *means = &mixture->means;
    const real ions = means->sums[SUM_IONS], many = TRACE_SHARE * ions;
    Conditions c;
    c.ln_r_s = LN_R_S - place->r * (1.0 / 3);
    c.ln_gamma_e = LN_GAMMA_E + place->r * (1.0 / 3) - place->t;
    c.ln_quantum_limit = all(table->ions.ln_quantum_limit);
    c.solid = less(all(0), place->solid);
    Tally tally = tally_mixture(table, mixture, &c);

    real ln_coupling = c.ln_gamma_e + means->ln_factor;
    mask atoms =
        less(place->T * ions, 1e5 * means->sums[SUM_Z_2]) & less(place->rho * ions * ions, means->sums[SUM_Z_2]);
    mask liquid = opposite(c.solid), heavy = less(many, tally.screening);
    mask liquid_screening = (less(all(0), ln_coupling) & (less(all(0), c.ln_r_s) | heavy)) |
                            less(all(table->gamma_melt < NEVER_FREEZES ? LN_SUPERCOOLED : LN_LIQUID_FIT_END), ln_coupling);
    mask solid_screening = less(LN_RELATIVITY + place->r * (1.0 / 3), all(-2 * LN_TEN)) | heavy;
    mask anharmonic = less(many, tally.weakly_coupled), negative_latent_heat = no_lanes(), dense_neutrons = no_lanes();
    if (table->ions.solid_parts > RUNAWAY_PART && any(c.solid))
        anharmonic = anharmonic_runs_away(table, mixture, &c, line, entropy(p).d_t);

    mask near_melting = less(magnitude(place->t - melting_t(&means->common, place->r)), all(LN_TWO));
    if (!table->ions.stabilize && any(near_melting)) {
        need_melting_point(table, mixture, place->r, near_melting, line);
        negative_latent_heat = near_melting & less(entropy_of_melting(&line->melting), all(0));
    }
    if (!mixture->is_average && any(less(all(0), means->neutrals))) {
        real ln_density = logarithm(greater(place->rho * means->neutrals, all(DBL_MIN)));
        dense_neutrons = less(1.5 * place->t, ln_density + (IDEAL_GAS_OFFSET + 1));
    }
    return state_flags(&means->common, p) | bit_if(atoms, EOSTAB_FLAG_PARTIAL_IONIZATION) |
           bit_if((liquid & liquid_screening) | (c.solid & solid_screening), EOSTAB_FLAG_SCREENING_RANGE) |
           bit_if(liquid & less(many, tally.quantum), EOSTAB_FLAG_QUANTUM_LIQUID) |
           bit_if(less(many, tally.exchange), EOSTAB_FLAG_ION_EXCHANGE) |
           bit_if(c.solid & less(many, tally.light), EOSTAB_FLAG_LIGHT_ION_CRYSTAL) |
           bit_if(c.solid & anharmonic, EOSTAB_FLAG_ANHARMONIC_RANGE) |
           bit_if(less(total(entropy(p)), all(0)), EOSTAB_FLAG_NEGATIVE_ENTROPY) |
           bit_if(negative_latent_heat, EOSTAB_FLAG_NEGATIVE_LATENT_HEAT) |
           bit_if(is_untested(place), EOSTAB_FLAG_UNTESTED_RANGE) | bit_if(line->stabilized, EOSTAB_FLAG_STABILIZED) |
           bit_if(dense_neutrons, EOSTAB_FLAG_DEGENERATE_NEUTRONS) |
           bit_if(is_rough_average(mixture, &c), EOSTAB_FLAG_ROUGH_AVERAGE);
}

#endif
