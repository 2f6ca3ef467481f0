/* The flags of a point in a species table, from its own composition. They follow eostab/physics/validity.py, and the
 * manual's page on the physics gives the reason for each bound. Most are compared here as logarithms. */
#ifndef EOSTAB_SPECIES_FLAGS_H
#define EOSTAB_SPECIES_FLAGS_H

#include "potential.h"

typedef struct {
    double ln_r_s, ln_gamma_e, ln_quantum_limit;
    int solid;
} Conditions;

/* The ions, for each nucleon, of the species that pass each bound. */
typedef struct {
    double exchange, screening, light, weakly_coupled, quantum;
} Tally;

INLINE double ln_ion_radius(const Conditions *c, double ln_Z, double ln_A) {
    return c->ln_r_s + (LN_NUCLEON_MASS + ln_A + 7.0 / 3 * ln_Z);
}

/* ln(T_p/T) */
INLINE double ln_quantum_ratio(const Conditions *c, double ln_Z, double ln_A) {
    return c->ln_gamma_e + 5.0 / 3 * ln_Z + 0.5 * (LN_THREE - ln_ion_radius(c, ln_Z, ln_A));
}

INLINE void tally_species(const Conditions *c, double Y, double Z, double ln_Z, double ln_A, Tally *tally) {
    const double ln_gamma = c->ln_gamma_e + 5.0 / 3 * ln_Z, ln_quantum = ln_quantum_ratio(c, ln_Z, ln_A);
    if (ln_ion_radius(c, ln_Z, ln_A) < lesser(LN_TWO + ln_gamma, LN_EXCHANGE_COUPLING)) tally->exchange += Y;
    if ((Z > LIQUID_SCREENING_CHARGE && (ln_quantum > 0 || !c->solid)) || Z > SOLID_SCREENING_CHARGE) tally->screening += Y;
    if (Z < LIGHT_ION_CHARGE && ln_quantum > 0) tally->light += Y;
    if (ln_gamma < LN_WEAKEST_CRYSTAL) tally->weakly_coupled += Y;
    if (ln_quantum > c->ln_quantum_limit) tally->quantum += Y;
}

INLINE Tally tally_mixture(const Table *table, IonMixture *mixture, const Conditions *c) {
    const NuclideGroup *groups = (const NuclideGroup *)array_at(table, NUCLIDE_GROUPS);
    const AverageIon *ion = &mixture->average;
    Tally tally = {0, 0, 0, 0, 0}, lightest = tally;
    /* No species is as quick to be quantum, or to exchange, as one with Z = A and the table's least charge. */
    tally_species(c, 1, table->ions.lightest_charge, table->ions.ln_lightest_charge, table->ions.ln_lightest_charge, &lightest);
    if (!c->solid && lightest.exchange + lightest.quantum == 0 && table->ions.heaviest_charge <= LIQUID_SCREENING_CHARGE)
        return tally;
    if (mixture->is_average) {
        tally_species(c, mixture->means.sums[SUM_IONS], ion->Z, ion->ln_Z, ion->ln_A, &tally);
        return tally;
    }
    const double *X = pooled_fractions(table, mixture);
    for (int n = 0; n < table->ions.nuclide_count; n++) {
        const NuclideGroup *group = groups + n / GROUP;
        const int k = n % GROUP;
        tally_species(c, X[n] * group->ions[k], nuclide_list(table)[n].Z, group->ln_Z[k], group->ln_A[k], &tally);
    }
    return tally;
}

/* Where the unbounded anharmonic term is beyond its fit, or moves c_V by more than its bounded form would. */
ROUTINE int anharmonic_runs_away(const Ionic *at, double t, double ln_gamma_e, double cv) {
    const double *sums = at->mixture->means.sums;
    Jet runaway[2];
    ions_surface(at, RUNAWAY_PART, t, runaway);
    return 3 * (ln_gamma_e - LN_WEAKEST_CRYSTAL) < logarithm(sums[SUM_Z_MINUS_5] / sums[SUM_IONS]) ||
           RUNAWAY_SHARE * fabs(cv) < fabs(runaway[0].t + runaway[0].tt);
}

INLINE int is_untested(const Place *place) {
    const double rounding = 1e-12;
    return !between(place->r, LN_LEAST_TESTED_DENSITY - rounding, LN_GREATEST_TESTED_DENSITY + rounding) ||
           !between(place->t, LN_LEAST_TESTED_T - rounding, LN_GREATEST_TESTED_T + rounding) ||
           place->in_r.fraction < BELOW_AXIS;
}

/* The isochore must have been read at the place, giving p. */
ROUTINE int32_t species_flags(IonMixture *mixture, const Place *place, Isochore *line, const Potential *p) {
    const Table *table = line->at.table;
    const IonMeans *means = &mixture->means;
    const AverageIon *ion = &mixture->average;
    const double *sums = means->sums, ions = sums[SUM_IONS], many = TRACE_SHARE * ions, third = place->r * (1.0 / 3);
    const Conditions c = {LN_R_S - third, LN_GAMMA_E + third - place->t, table->ions.ln_quantum_limit, place->solid > 0};
    const double ln_coupling = c.ln_gamma_e + means->ln_factor;
    const Tally tally = tally_mixture(table, mixture, &c);
    int32_t flags = (int32_t)state_flags(&means->common, p);

    if (place->T * ions < ATOMS_TEMPERATURE * sums[SUM_Z_2] && place->rho * ions * ions < sums[SUM_Z_2])
        flags |= EOSTAB_FLAG_PARTIAL_IONIZATION;
    if (c.solid) {
        if (LN_RELATIVITY + third < LN_SOLID_SCREENING_RELATIVITY || tally.screening > many) flags |= EOSTAB_FLAG_SCREENING_RANGE;
        if (tally.light > many) flags |= EOSTAB_FLAG_LIGHT_ION_CRYSTAL;
        if (table->ions.solid_parts > 1 ? anharmonic_runs_away(&line->at, place->t, c.ln_gamma_e, entropy(p).d_t)
                                        : tally.weakly_coupled > many)
            flags |= EOSTAB_FLAG_ANHARMONIC_RANGE;
    } else {
        if ((ln_coupling > 0 && (c.ln_r_s > 0 || tally.screening > many)) ||
            ln_coupling > (table->gamma_melt < NEVER_FREEZES ? LN_SUPERCOOLED : LN_LIQUID_FIT_END))
            flags |= EOSTAB_FLAG_SCREENING_RANGE;
        if (tally.quantum > many) flags |= EOSTAB_FLAG_QUANTUM_LIQUID;
    }
    if (tally.exchange > many) flags |= EOSTAB_FLAG_ION_EXCHANGE;
    if (total(entropy(p)) < 0) flags |= EOSTAB_FLAG_NEGATIVE_ENTROPY;
    if (!table->ions.stabilize && fabs(place->t - melting_t(&means->common, place->r)) < LN_NEAR_MELTING_FACTOR &&
        melting_of(line)->entropy.value < 0)
        flags |= EOSTAB_FLAG_NEGATIVE_LATENT_HEAT;
    if (is_untested(place)) flags |= EOSTAB_FLAG_UNTESTED_RANGE;
    if (line->is_stabilized) flags |= EOSTAB_FLAG_STABILIZED;
    if (mixture->is_average) {
        if (ion->is_rough || (ion->is_rough_if_quantum && ln_quantum_ratio(&c, ion->ln_Z, ion->ln_A) > 0))
            flags |= EOSTAB_FLAG_ROUGH_AVERAGE;
    } else if (sums[SUM_NEUTRALS] > 0) {
        const double mass = nuclide_list(table)[table->ions.nuclide_count].mass;
        const double density = greater(place->rho * sums[SUM_NEUTRALS] / (mass * sqrt(mass)), DBL_MIN);
        if (logarithm(density) + IDEAL_GAS_OFFSET + 1 > 1.5 * place->t) flags |= EOSTAB_FLAG_DEGENERATE_NEUTRONS;
    }
    return flags;
}

#endif
