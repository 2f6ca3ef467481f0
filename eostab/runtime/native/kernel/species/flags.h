/* The flags of a point in a species table, from its own composition. They follow eostab/physics/validity.py, and the
 * manual's page on the physics gives the reason for each bound. Most are compared here as logarithms. */
#ifndef EOSTAB_SPECIES_FLAGS_H
#define EOSTAB_SPECIES_FLAGS_H

#include "potential.h"

/* The point's bounds on one species. Each is written so that a species' side of it needs only Z, ln Z and ln A. */
typedef struct {
    double atoms_Z2, atoms_Z3; /* a species with a greater Z^2 and Z^3 may hold electrons */
    double exchange_2_3,
        exchange_7_3;            /* R_S is under 2 Gamma and 175 if ln(A Z^(2/3)) and ln(A Z^(7/3)) are under these */
    double quantum, too_quantum; /* T_p/T is over 1, and over the liquid's limit, if ln(Z/A) is over these */
    double weak;                 /* Gamma is under WEAKEST_CRYSTAL if ln Z is under this */
} Bounds;

INLINE Bounds bounds_at(const Table *table, const Place *place, double ye, double ln_r_s, double ln_gamma_e) {
    const double ln_radius = ln_r_s + LN_NUCLEON_MASS; /* of R_S = A Z^(7/3) r_s m_u/m_e, without Z and A */
    const double quantum = ln_radius - LN_THREE - 2 * ln_gamma_e;
    const Bounds bounds = {
        place->T * (1 / ATOMS_TEMPERATURE),     place->rho * ye, LN_TWO + ln_gamma_e - ln_radius,
        LN_EXCHANGE_COUPLING - ln_radius,       quantum,         quantum + 2 * table->ions.ln_quantum_limit,
        0.6 * (LN_WEAKEST_CRYSTAL - ln_gamma_e)};
    return bounds;
}

INLINE int may_hold_electrons(const Bounds *b, double Z) { return Z * Z > b->atoms_Z2 && Z * Z * Z > b->atoms_Z3; }

INLINE int exchanges(const Bounds *b, double ln_Z, double ln_A) {
    return ln_A + 2.0 / 3 * ln_Z < b->exchange_2_3 && ln_A + 7.0 / 3 * ln_Z < b->exchange_7_3;
}

/* For each nucleon: the electrons that may be bound, and the ions of the species that pass each other bound. */
typedef struct {
    double electrons, exchange, light, weakly_coupled, quantum;
} Tally;

INLINE void tally_species(const Bounds *b, double Y, double Z, double ln_Z, double ln_A, Tally *tally) {
    if (may_hold_electrons(b, Z)) tally->electrons += Z * Y;
    if (exchanges(b, ln_Z, ln_A)) tally->exchange += Y;
    if (Z < LIGHT_ION_CHARGE && ln_Z - ln_A > b->quantum) tally->light += Y;
    if (ln_Z < b->weak) tally->weakly_coupled += Y;
    if (ln_Z - ln_A > b->too_quantum) tally->quantum += Y;
}

INLINE Tally tally_mixture(const Table *table, IonMixture *mixture, const Bounds *b, int solid) {
    const NuclideGroup *groups = (const NuclideGroup *)array_at(table, NUCLIDE_GROUPS);
    const AverageIon *ion = &mixture->average;
    const double ln_lightest = table->ions.ln_lightest_charge;
    Tally tally = {0, 0, 0, 0, 0};
    if (mixture->is_average) {
        tally_species(b, mixture->means.sums[SUM_IONS], ion->Z, ion->ln_Z, ion->ln_A, &tally);
        return tally;
    }
    /* No species is as quick to be quantum, or to exchange, as one with Z = A and the table's least charge. */
    if (!solid && b->too_quantum >= 0 && !exchanges(b, ln_lightest, ln_lightest) &&
        !may_hold_electrons(b, table->ions.heaviest_charge))
        return tally;
    const double *X = table->any_mixture ? mixture->terms.weight : numbers(table, FRACTIONS);
    for (int n = 0; n < table->species_count; n++) {
        if (nuclide_list(table)[n].Z == 0) continue;
        const NuclideGroup *group = groups + n / GROUP;
        const int k = n % GROUP;
        tally_species(b, mixture->terms.scale * X[n] * group->ions[k], nuclide_list(table)[n].Z, group->ln_Z[k],
                      group->ln_A[k], &tally);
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

INLINE int is_untested(const Table *table, const Place *place) {
    const double rounding = 1e-12;
    return !between(place->r, LN_LEAST_TESTED_DENSITY - rounding, LN_GREATEST_TESTED_DENSITY + rounding) ||
           !between(place->t, LN_LEAST_TESTED_T - rounding, LN_GREATEST_TESTED_T + rounding) ||
           place->r < table->r_axis.first + BELOW_AXIS * table->r_axis.step;
}

/* The isochore must have been read at the place, giving p. */
ROUTINE int32_t species_flags(IonMixture *mixture, const Place *place, Isochore *line, const Potential *p) {
    const Table *table = line->at.table;
    const IonMeans *means = &mixture->means;
    const AverageIon *ion = &mixture->average;
    const double *sums = means->sums, ions = sums[SUM_IONS], many = TRACE_SHARE * ions, third = place->r * (1.0 / 3);
    const double ln_r_s = LN_R_S - third, ln_gamma_e = LN_GAMMA_E + third - place->t;
    const double ln_coupling = ln_gamma_e + means->ln_factor;
    const Bounds bounds = bounds_at(table, place, sums[SUM_Z], ln_r_s, ln_gamma_e);
    const Tally tally = tally_mixture(table, mixture, &bounds, place->solid > 0);
    const int too_heavy = sums[SUM_Z] > SCREENING_CHARGE * (1 + 1e-12) * ions;
    int32_t flags = (int32_t)state_flags(&means->common, p);

    if (tally.electrons > ATOMS_SHARE * (sums[SUM_Z] + means->common.particles))
        flags |= EOSTAB_FLAG_PARTIAL_IONIZATION;
    if (place->solid > 0) {
        if (LN_RELATIVITY + third < LN_SOLID_SCREENING_RELATIVITY || too_heavy) flags |= EOSTAB_FLAG_SCREENING_RANGE;
        if (tally.light > LIGHT_ION_SHARE * ions) flags |= EOSTAB_FLAG_LIGHT_ION_CRYSTAL;
        if (table->ions.solid_parts > 1 ? anharmonic_runs_away(&line->at, place->t, ln_gamma_e, entropy(p).d_t)
                                        : tally.weakly_coupled > table->guard.weak_share * ions)
            flags |= EOSTAB_FLAG_ANHARMONIC_RANGE;
    } else {
        if ((ln_coupling > 0 && (ln_r_s > 0 || too_heavy)) ||
            ln_coupling > (table->gamma_melt < NEVER_FREEZES ? LN_SUPERCOOLED : LN_LIQUID_FIT_END))
            flags |= EOSTAB_FLAG_SCREENING_RANGE;
        if (tally.quantum > many) flags |= EOSTAB_FLAG_QUANTUM_LIQUID;
    }
    if (tally.exchange > many) flags |= EOSTAB_FLAG_ION_EXCHANGE;
    if (total(entropy(p)) < 0) flags |= EOSTAB_FLAG_NEGATIVE_ENTROPY;
    if (!table->ions.stabilize && fabs(place->t - melting_t(&means->common, place->r)) < LN_NEAR_MELTING_FACTOR &&
        melting_of(line)->entropy.value < 0)
        flags |= EOSTAB_FLAG_NEGATIVE_LATENT_HEAT;
    if (is_untested(table, place)) flags |= EOSTAB_FLAG_UNTESTED_RANGE;
    if (line->is_stabilized) flags |= EOSTAB_FLAG_STABILIZED;
    if (mixture->is_average) {
        if (ion->is_rough || (ion->is_rough_if_quantum && ion->ln_Z - ion->ln_A > bounds.quantum))
            flags |= EOSTAB_FLAG_ROUGH_AVERAGE;
    } else if (sums[SUM_NEUTRALS] > 0) {
        const double mass = table->ions.neutron_mass;
        const double density = greater(place->rho * sums[SUM_NEUTRALS] / (mass * sqrt(mass)), DBL_MIN);
        if (logarithm(density) + IDEAL_GAS_OFFSET + 1 > 1.5 * place->t) flags |= EOSTAB_FLAG_DEGENERATE_NEUTRONS;
        /* Matter that has its free neutrons may be denser than neutron drip. */
        if (place->rho <= NUCLEAR_DENSITY && sums[SUM_NEUTRALS] * mass >= TRACE_SHARE)
            flags &= ~EOSTAB_FLAG_NUCLEAR_DENSITY;
    }
    return flags;
}

#endif
