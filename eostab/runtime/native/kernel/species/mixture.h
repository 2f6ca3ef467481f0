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
    int32_t neighbours[NEIGHBOURS]; /* by their places among the species */
} AverageIon;

/* It points into itself, so it must not be copied. */
typedef struct {
    IonMeans means;
    Terms terms;
    int is_average;
    AverageIon average;
    double room[MOST_SPECIES_IN_MIXTURE]; /* for the weights, unless the caller's own array serves */
} IonMixture;

/* A direction y in composition, as the rates at which the sums and the surfaces' weights change. Functions take NULL
 * for none. */
typedef struct {
    double sums[SUMS];
    Terms terms;
    double ln_factor, melting;        /* as in IonMeans and Mixture */
    double ln_frequency, ln_mismatch; /* of the average ion */
    Jet delta, spread;                /* the mixing correction's delta and D - 1, with their values */
    int is_pure;                      /* so that those values depend on the direction */
} Direction;

INLINE Jet sum_jet(const IonMeans *means, const Direction *along, int sum) {
    return linear(means->sums[sum], 0, 0, along ? along->sums[sum] : 0);
}

/* <Z^2>/<Z>^2 */
INLINE double charge_ratio(const double *sums) { return sums[SUM_Z_2] * sums[SUM_IONS] / (sums[SUM_Z] * sums[SUM_Z]); }

INLINE void finish_means(const Table *table, IonMeans *means) {
    const Elementary *e = elementary(table);
    const double *sums = means->sums;
    means->common.ye = sums[SUM_Z];
    means->common.particles = sums[SUM_IONS] + sums[SUM_NEUTRALS];
    prepare_correction(e, sums, fabs(charge_ratio(sums)), &means->correction);
    means->ln_factor = quick_log(e, sums[SUM_Z_5_3] / sums[SUM_IONS]);
    means->common.melting = table->melting_offset + means->ln_factor;
}

/* A mixture melts at a higher coupling than one species does. That moves its melting line by less than ln 2. */
INLINE void lower_melting_line(const Table *table, IonMeans *means) {
    if (table->melting_rise == 0) return;
    /* Negative fractions raise the line instead, but no further than the crystal's surface reaches. */
    const double least = means->sums[SUM_Z_5_3] / (means->sums[SUM_IONS] * table->ions.greatest_factor);
    const double rise = greater(melting_factor(table->melting_rise, charge_ratio(means->sums) - 1), least);
    means->common.gamma_melt *= rise;
    means->common.melting -= quick_log(elementary(table), rise);
}

INLINE void add_species(double X, const double *own, Quad *sum) {
    UNROLLED for (int q = 0; q < SUM_QUADS; q++) sum[q] = multiply_add(four_of(X), load_quad(own + 4 * q), sum[q]);
}

/* Sets the sums, normalised, and returns the total weight. Unless `any_weight`, it returns 0 at once for a weight that
 * is not between 0 and 2. */
INLINE double sum_species(const Table *table, Terms *terms, const int any_weight, double *sums) {
    Quad sum[SUM_QUADS] = {four_of(0), four_of(0), four_of(0)};
    const Nuclide *own = nuclide_list(table);
    const double *weight = terms->weight;
    size_t left = terms->count;
    for (; left >= 4; left -= 4, weight += 4, own += 4) {
        if (EOSTAB_RARELY(!any_weight && !are_under_two(weight))) return 0;
        UNROLLED for (int k = 0; k < 4; k++) add_species(weight[k], own[k].sums, sum);
    }
    ROLLED for (; left > 0; left--, weight++, own++) {
        if (EOSTAB_RARELY(!any_weight && !has_smaller_bits(weight, to_bits(2)))) return 0;
        add_species(*weight, own->sums, sum);
    }
    const double total = element(sum[0], SUM_TOTAL), excess = total - 1;
    /* A series spares the usual sum a division, which all that follows would wait for. */
    terms->scale = any_weight ? 1 / greater(total, LEAST_YE) : 1 - excess * (1 - excess);
    UNROLLED for (int q = 0; q < SUM_QUADS; q++)
        store_quad(sums + q * QUAD, quad_product(four_of(terms->scale), sum[q]));
    terms->negligible = to_bits(fabs(RAREST_SHARE * element(sum[SUM_MASS / 4], SUM_MASS % 4)));
    return total;
}

/* Whether sums still describe matter that the table has, with this share of negative fractions in them. */
INLINE int can_continue(const Table *table, const double *sums, double negative) {
    const double factor = sums[SUM_Z_5_3], ions = sums[SUM_IONS], Z = sums[SUM_Z], mass = sums[SUM_MASS];
    return mass > greater(-2 * negative, LEAST_YE) && between(Z, 0.01 * mass, 1.5 * mass) && ions > 0 &&
           between(Z, 0.5 * ions, 2 * table->ions.heaviest_charge * ions) &&
           between(factor, table->ions.least_factor * ions, table->ions.greatest_factor * ions);
}

/* For fractions that are not plainly valid. Judges them by the table's policy, and sets the terms and the sums. */
ROUTINE void mend_fractions(const Table *table, const Composition *given, IonMixture *mixture) {
    IonMeans *means = &mixture->means;
    const int count = table->species_count;
    double *X = mixture->room, sums[SUMS];
    FractionCheck check = begin_check(table);
    for (int j = 0; j < count; j++) check_fraction(&check, given_fraction(given, j));
    means->common.notes = flag_if(finish_check(&check), EOSTAB_FLAG_NORMALIZED);
    mixture->terms = terms_of(X, 0, (size_t)count);
    if (check.valid && table->policy == EOSTAB_POLICY_TOLERANT && !given->is_clipped && between(check.sum, 0.01, 100) &&
        check.negative > -0.5 * check.sum) {
        for (int j = 0; j < count; j++) X[j] = given_fraction(given, j);
        sum_species(table, &mixture->terms, 1, sums);
        if (can_continue(table, sums, check.negative / check.sum)) {
            memcpy(means->sums, sums, sizeof sums);
            /* This sum is not a mean of anything once it is negative, and only weighs a term that runs away. */
            means->sums[SUM_Z_MINUS_5] = greater(sums[SUM_Z_MINUS_5], 1e-15 * sums[SUM_IONS]);
            return;
        }
    }
    for (int j = 0; j < count; j++)
        X[j] = check.valid ? clamp(given_fraction(given, j), 0, LARGEST_FRACTION) / check.sum : 0;
    sum_species(table, &mixture->terms, 1, means->sums);
    if (means->sums[SUM_MASS] >= LEAST_YE) return;
    /* A species with a charge stands in, so that the arithmetic can go on. */
    means->common.status = EOSTAB_INVALID_COMPOSITION;
    for (int j = 0; j < count; j++) X[j] = j == *(const int32_t *)array_at(table, BY_CHARGE);
    sum_species(table, &mixture->terms, 1, means->sums);
}

/* The normalised fractions, with each nuclide's in the place of its first species, none negative, and zeros after. */
INLINE void pool_fractions(const Table *table, const Terms *terms, double *X) {
    store_quad(X + terms->count / QUAD * QUAD, four_of(0));
    for (size_t j = 0; j < terms->count; j++) X[j] = greater(terms->scale * terms->weight[j], 0);
    for (int j = table->ions.first_repeat; j < table->species_count; j++) {
        const double own = X[j];
        X[j] = 0;
        X[nuclide_list(table)[j].first] += own;
    }
}

/* The mixing term of F/T, the sum of Y ln(Z Y/Y_e). Neutrons have their mass to the power -3/2 in place of Z: that is
 * the part of their free energy that depends on composition at constant rho Y_e. */
ROUTINE double ideal_mixing(const Table *table, Terms terms, double ye) {
    const NuclideGroup *group = (const NuclideGroup *)array_at(table, NUCLIDE_GROUPS);
    double X[MOST_SPECIES_IN_MIXTURE];
    Quad sum = four_of(0);
    pool_fractions(table, &terms, X);
    for (size_t j = 0; j < terms.count; j += QUAD, group++) {
        /* A true division makes this exactly 0 for a pure species, whose crystal has almost no other entropy. */
        const Quad share = quad_quotient(quad_product(load_quad(X + j), load_quad(group->share)), four_of(ye));
        sum = multiply_add(quad_product(load_quad(X + j), load_quad(group->ions)),
                           quad_logarithm(quad_sum(share, four_of(DBL_MIN))), sum);
    }
    return GAS_CONSTANT * element(totals(sum, sum, sum, sum), 0);
}

/* Sums the caller's own array, and returns whether it is plainly valid. */
INLINE int sum_fractions(const Table *table, const double *x, IonMixture *mixture) {
    mixture->terms = terms_of(x, 0, (size_t)table->species_count);
    const double total = sum_species(table, &mixture->terms, 0, mixture->means.sums);
    return fabs(total - 1) <= SUM_TOLERANCE && mixture->means.sums[SUM_MASS] >= LEAST_YE;
}

INLINE void read_fractions(const Table *table, const Composition *given, int with_entropy, IonMixture *mixture) {
    IonMeans *means = &mixture->means;
    for (int j = 0; given->species_stride != 1 && j < table->species_count; j++)
        mixture->room[j] = given_fraction(given, j);
    if (EOSTAB_RARELY(!sum_fractions(table, given->species_stride == 1 ? given->x : mixture->room, mixture)))
        mend_fractions(table, given, mixture);
    finish_means(table, means);
    lower_melting_line(table, means);
    means->common.mixing = with_entropy ? ideal_mixing(table, mixture->terms, means->common.ye) : 0;
}

#endif
