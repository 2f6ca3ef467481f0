/* From mass fractions to what a lookup in a species table needs of them: sums over the species, and what follows. */
#ifndef EOSTAB_SPECIES_MIXTURE_H
#define EOSTAB_SPECIES_MIXTURE_H

#include "../melting.h"
#include "../mixture.h"
#include "mixing_correction.h"
#include "patches.h"

/* A species with less than this share of the ions' mass is left out of the surfaces' sum. */
static const double RAREST_SHARE = 1e-21;

/* Matter with fewer electrons than this for each nucleon counts as having no charged species. */
static const double LEAST_YE = 1e-100;

/* All that follows from the composition alone. A table that is fixed at one composition stores it. */
typedef struct {
    Mixture common;
    double sums[SUMS];
    double ln_factor; /* ln <Z^(5/3)> */
    Correction correction;
} IonMeans;

enum { NEIGHBOURS = 3 }; /* nuclides that stand for an average ion */

/* The average ion's charged particles. */
typedef struct {
    double Z, A, ln_Z, ln_A;
    double ln_mismatch; /* of their plasma frequency over that of the nuclides that stand for them */
    int is_rough, is_rough_if_quantum;
    int32_t nuclide[NEIGHBOURS];
} AverageIon;

/* It points into itself, so it must not be copied. */
typedef struct {
    IonMeans means;
    Terms terms;
    int is_average;
    AverageIon average;
    const double *pooled; /* the mass fraction of each nuclide and then of the neutrons, or NULL until it is needed */
    double room[MOST_NUCLIDES];
} IonMixture;

/* A direction y in composition, as the rates at which the sums and the surfaces' weights change. Functions take NULL
 * for none. */
typedef struct {
    double sums[SUMS];
    Terms terms;
    double ln_factor, melting;        /* as in IonMeans and Mixture */
    double ln_frequency, ln_mismatch; /* of the average ion */
    Jet delta, variance;              /* of the mixing correction, with their values */
} Direction;

INLINE Jet sum_jet(const IonMeans *means, const Direction *along, int sum) {
    return linear(means->sums[sum], 0, 0, along ? along->sums[sum] : 0);
}

INLINE Terms terms_of(const double *weight, size_t stride, const int32_t *nuclide, size_t count) {
    const Terms terms = {weight, nuclide, count, stride, 1, 0};
    return terms;
}

INLINE const int32_t *nuclides_from(const Table *table, int first) {
    return (const int32_t *)array_at(table, NUCLIDE_NUMBERS) + first;
}

/* <Z^2>/<Z>^2 */
INLINE double charge_ratio(const double *sums) { return (sums[SUM_Z_2] / sums[SUM_Z]) * (sums[SUM_IONS] / sums[SUM_Z]); }

INLINE void finish_means(const Table *table, IonMeans *means) {
    const double *sums = means->sums, D = charge_ratio(sums);
    means->common.ye = sums[SUM_Z];
    means->common.particles = sums[SUM_IONS] + sums[SUM_NEUTRALS];
    means->ln_factor = logarithm(sums[SUM_Z_5_3] / sums[SUM_IONS]);
    means->common.gamma_melt = table->gamma_melt;
    means->common.melting = table->melting_offset + means->ln_factor;
    prepare_correction(sums, D, &means->correction);
    if (table->melting_rise == 0) return;
    const double factor = melting_factor(table->melting_rise, D - 1);
    means->common.gamma_melt *= factor;
    means->common.melting -= logarithm(factor);
}

/* Sets the sums, normalised, and returns the total weight. Unless `any_weight`, it returns 0 at once for a weight that
 * is not between 0 and 1. */
INLINE double sum_species(const Table *table, Terms *terms, const int any_weight, double *sums) {
    Quad sum[SUM_QUADS] = {four_of(0), four_of(0), four_of(0)};
    const double *weight = terms->weight;
    for (size_t k = 0; k < terms->count; k++, weight += terms->stride) {
        if (!any_weight && !is_from_zero_to(*weight, 1 + SUM_TOLERANCE)) return 0;
        const double *own = nuclide_list(table)[terms->nuclide[k]].sums;
        UNROLLED for (int q = 0; q < SUM_QUADS; q++)
            sum[q] = multiply_add(four_of(*weight), load_quad(own + q * QUAD), sum[q]);
    }
    const double total = element(sum[0], SUM_TOTAL);
    terms->scale = 1 / greater(total, LEAST_YE);
    UNROLLED for (int q = 0; q < SUM_QUADS; q++) store_quad(sums + q * QUAD, quad_product(four_of(terms->scale), sum[q]));
    terms->negligible = to_bits(RAREST_SHARE * total * greater(sums[SUM_MASS], 0));
    return total;
}

/* Adds up the fractions of species that are the same nuclide. Negative ones count as 0. */
INLINE void pool_terms(const Table *table, const Terms *terms, double *pooled) {
    for (int n = 0; n <= table->ions.nuclide_count; n += QUAD) store_quad(pooled + n, four_of(0));
    for (size_t k = 0; k < terms->count; k++)
        pooled[terms->nuclide[k]] += terms->scale * clamp(terms->weight[k * terms->stride], 0, LARGEST_FRACTION);
}

INLINE const double *pooled_fractions(const Table *table, IonMixture *mixture) {
    if (!mixture->pooled) pool_terms(table, &mixture->terms, mixture->room);
    return mixture->pooled = mixture->pooled ? mixture->pooled : mixture->room;
}

/* Whether sums with negative fractions in them still describe matter that the table has. */
INLINE int can_continue(const Table *table, const double *sums, const double *clipped) {
    const double factor = sums[SUM_Z_5_3], ions = sums[SUM_IONS];
    return ions > 0.5 * clipped[SUM_IONS] && sums[SUM_Z] > 0.5 * clipped[SUM_Z] && sums[SUM_MASS] > 0.5 * clipped[SUM_MASS] &&
           factor > table->ions.least_factor * ions && factor < table->ions.greatest_factor * ions;
}

/* For fractions that are not plainly valid. Judges them by the table's policy, and sets the terms and the sums. */
ROUTINE void mend_fractions(const Table *table, const Composition *given, IonMixture *mixture) {
    IonMeans *means = &mixture->means;
    Terms raw = mixture->terms, *terms = &mixture->terms;
    FractionCheck check = begin_check(table);
    for (int j = 0; j < table->species_count; j++) check_fraction(&check, given_fraction(given, j));
    means->common.notes = flag_if(finish_check(&check), EOSTAB_FLAG_NORMALIZED);
    *terms = terms_of(mixture->room, 1, nuclides_from(table, 0), table->ions.surface_count);
    mixture->pooled = mixture->room;
    if (check.valid) {
        raw.scale = 1 / check.sum;
        pool_terms(table, &raw, mixture->room);
        sum_species(table, terms, 1, means->sums);
    }
    if (!check.valid || means->sums[SUM_MASS] < LEAST_YE) {
        /* The first nuclide stands in, so that the arithmetic can go on. */
        means->common.status = EOSTAB_INVALID_COMPOSITION;
        for (int n = 0; n < table->ions.nuclide_count + QUAD; n++) mixture->room[n] = n == 0;
        sum_species(table, terms, 1, means->sums);
    } else if (table->policy == EOSTAB_POLICY_TOLERANT && check.most_negative < 0 && !given->is_clipped &&
               between(check.sum, 0.01, 100) && check.negative > -0.5 * check.sum) {
        double sums[SUMS];
        sum_species(table, &raw, 1, sums);
        if (!can_continue(table, sums, means->sums)) return;
        memcpy(means->sums, sums, sizeof sums);
        /* This sum is not a mean of anything once it is negative, and only weighs a term that runs away. */
        means->sums[SUM_Z_MINUS_5] = greater(sums[SUM_Z_MINUS_5], 1e-15 * sums[SUM_IONS]);
        *terms = raw;
    }
}

/* The mixing term of F/T, the sum of Y ln(Z Y/Y_e). Neutrons have their mass to the power -3/2 in place of Z: that is
 * the part of their free energy that depends on composition at constant rho Y_e. */
ROUTINE double ideal_mixing(const Table *table, IonMixture *mixture) {
    const NuclideGroup *group = (const NuclideGroup *)array_at(table, NUCLIDE_GROUPS);
    const double *X = pooled_fractions(table, mixture), ye = mixture->means.common.ye;
    double sum[QUAD] = {0, 0, 0, 0};
    for (size_t n = 0; n < table->ions.surface_count; n += QUAD, X += QUAD, group++) {
        /* A true division makes this exactly 0 for a pure species, whose crystal has almost no other entropy. */
        ROLLED for (int k = 0; k < QUAD; k++) sum[k] += X[k] * group->ions[k] * logarithm(X[k] * group->share[k] / ye + DBL_MIN);
    }
    return GAS_CONSTANT * ((sum[0] + sum[1]) + (sum[2] + sum[3]));
}

INLINE void read_fractions(const Table *table, const Composition *given, int with_entropy, IonMixture *mixture) {
    IonMeans *means = &mixture->means;
    mixture->terms = terms_of(given->x, given->species_stride, (const int32_t *)array_at(table, SPECIES_NUCLIDES),
                              (size_t)table->species_count);
    const double total = sum_species(table, &mixture->terms, 0, means->sums);
    if (fabs(total - 1) > SUM_TOLERANCE || means->sums[SUM_MASS] < LEAST_YE) mend_fractions(table, given, mixture);
    finish_means(table, means);
    means->common.mixing = with_entropy ? ideal_mixing(table, mixture) : 0;
}

#endif
