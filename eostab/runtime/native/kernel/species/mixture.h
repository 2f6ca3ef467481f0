/* From a composition to what a lookup in a species table needs of it: its means, and the weights of the surfaces. */
#ifndef EOSTAB_SPECIES_MIXTURE_H
#define EOSTAB_SPECIES_MIXTURE_H

#include "../mixture.h"
#include "jet.h"
#include "mixing_correction.h"

/* A species with less than this share of the ions is left out of the surfaces' sum, which rounding would do anyway. */
static const double RAREST_SHARE = 1e-20;

/* Matter with fewer electrons than this for each nucleon counts as having no charged species. */
static const double LEAST_YE = 1e-100;

/* All that follows from the composition alone. It holds only reals, so that a fixed table can store it as numbers. */
typedef struct {
    Mixture common;
    real sums[SUMS];
    real neutrals;  /* particles without charge, for each nucleon */
    real ln_factor; /* ln <Z^(5/3)> */
    real fade;      /* the weight of the anharmonic term; see `anharmonic_fade` */
    Correction correction;
} IonMeans;

/* The terms of a sum over the nuclides' surfaces. Each lane may have its own nuclide in a term. */
typedef struct {
    int count;
    int is_one_surface; /* the same in every lane, with a weight of 1 */
    const real *weight;
    const uint16_t (*nuclide)[LANES];
} Weighting;

enum { NUCLIDE_ROOM = MOST_NUCLIDES / LANES, NEIGHBOURS = 3 };

/* The average ion's charged particles. */
typedef struct {
    real Z, A, ln_Z, ln_A;
    real ln_mismatch; /* of their plasma frequency over that of the nuclides that stand for them */
    mask is_rough, is_rough_if_quantum;
} AverageIon;

/* It points into itself, so it must not be copied. */
typedef struct {
    IonMeans means;
    Weighting surfaces;
    int is_average;
    AverageIon average;
    real abundance[NUCLIDE_ROOM]; /* Y of each nuclide, and then of the neutrons; unset in a fixed table */
    real weight[NUCLIDE_ROOM];
    uint16_t nuclide[NUCLIDE_ROOM][LANES];
} IonMixture;

/* A direction in composition: how the sums and the surfaces' weights change along it. It too points into itself. */
typedef struct {
    real sums[SUMS], ln_factor;
    real ln_frequency, ln_mismatch; /* only of the average ion */
    Weighting surfaces;
    real weight[NEIGHBOURS];
    uint16_t nuclide[NEIGHBOURS][LANES];
} Direction;

INLINE Weighting weighting_of(int count, const real *weight, uint16_t (*nuclide)[LANES]) {
    Weighting w = {count, 0, weight, (const uint16_t(*)[LANES])nuclide};
    return w;
}

INLINE void set_nuclide(uint16_t *in_lanes, int nuclide) { EACH_LANE(lane) in_lanes[lane] = (uint16_t)nuclide; }

INLINE Weighting one_surface(int n, real *weight, uint16_t (*nuclide)[LANES]) {
    Weighting w = weighting_of(1, weight, nuclide);
    w.is_one_surface = 1;
    weight[0] = all(1);
    set_nuclide(nuclide[0], n);
    return w;
}

/* One of the sums, with its change along a direction, which may be NULL. */
INLINE Jet sum_jet(const IonMeans *means, const Direction *along, int sum) {
    return of_composition(means->sums[sum], along ? along->sums[sum] : all(0));
}

/* With stabilize and an unbounded anharmonic term: that term's weight, which is 1 unless light ions would give the
 * crystal over 2 k of entropy for each ion at melting. `along` may be NULL. */
ROUTINE Jet anharmonic_fade(const Table *table, const IonMeans *means, const Direction *along) {
    real inverse_gamma = exponential(means->ln_factor) / table->gamma_melt, ions = means->sums[SUM_IONS], ln_y = all(0);
    real entropy = 4 * table->ions.anharmonic_cubic * (inverse_gamma * inverse_gamma * inverse_gamma) *
                   (means->sums[SUM_Z_MINUS_5] / ions);
    if (along)
        ln_y = 3.0 * along->ln_factor + along->sums[SUM_Z_MINUS_5] / means->sums[SUM_Z_MINUS_5] -
               along->sums[SUM_IONS] / ions;
    return decay(smooth_ramp(of_composition(entropy - 2.0, entropy * ln_y)));
}

INLINE int is_faded(const Table *table) { return table->ions.solid_parts > ANHARMONIC_PART; }

/* What follows from the sums. */
INLINE void finish_means(const Table *table, IonMeans *means) {
    means->common.ye = means->sums[SUM_Z];
    means->common.particles = means->sums[SUM_IONS] + means->neutrals;
    means->ln_factor = logarithm(means->sums[SUM_Z_5_3] / means->sums[SUM_IONS]);
    means->common.melting = table->melting_offset + means->ln_factor;
    means->fade = is_faded(table) ? anharmonic_fade(table, means, NULL).value : all(1);
}

/* Checks the mass fractions, and leaves them in `abundance`, pooled by nuclide. Returns what normalises them. */
INLINE real pool_fractions(const Table *table, const Composition *given, IonMixture *mixture) {
    const Species *species = species_list(table);
    const int neutrons = table->ions.nuclide_count;
    real *X = mixture->abundance;
    FractionCheck check = begin_check(table);
    UNROLLED for (int k = 0; k < GROUP; k++) X[neutrons / GROUP * GROUP + k] = all(0);
    for (int j = 0; j < table->species_count; j++) {
        real x = checked_fraction(&check, given_fraction(given, j));
        X[species[j].nuclide] = species[j].is_repeat ? X[species[j].nuclide] + x : x;
    }
    if (any(less(all(0.5), X[neutrons]))) {
        real charged = all(0);
        for (int n = 0; n < neutrons; n++) charged = charged + X[n];
        check.valid &= at_most(all(LEAST_YE), charged);
    }
    mixture->means.common.notes = flag_if(finish_check(&check), EOSTAB_FLAG_NORMALIZED);
    mixture->means.common.status = flag_if(opposite(check.valid), EOSTAB_INVALID_COMPOSITION);
    /* A faulty lane gets the first nuclide alone, so that the arithmetic can go on. */
    for (int n = 0; !every(check.valid) && n <= neutrons; n++) X[n] = pick(check.valid, X[n], all(n == 0));
    return 1.0 / check.sum;
}

/* Turns the mass fractions into abundances, and sums those. For one point, a strip runs along the sums. */
INLINE void sum_nuclides(const Table *table, real scale, IonMixture *mixture) {
    const Nuclide *nuclides = nuclide_list(table);
    real *Y = mixture->abundance;
#if LANES == 1
    strip sums[SUMS / STRIP];
    UNROLLED for (int k = 0; k < SUMS / STRIP; k++) sums[k] = zero_strip();
#else
    real sums[SUMS];
    UNROLLED for (int k = 0; k < SUMS; k++) sums[k] = all(0);
#endif
    for (int n = 0; n < table->ions.nuclide_count; n++) {
        const real own = Y[n] = Y[n] * nuclides[n].inverse_A * scale;
#if LANES == 1
        UNROLLED for (int k = 0; k < SUMS / STRIP; k++) sums[k] += own * load_strip(nuclides[n].sums + k * STRIP);
#else
        UNROLLED for (int k = 0; k < SUMS; k++) sums[k] = sums[k] + own * nuclides[n].sums[k];
#endif
    }
    memcpy(mixture->means.sums, sums, sizeof sums);
    mixture->means.neutrals = Y[table->ions.nuclide_count] = Y[table->ions.nuclide_count] * scale;
}

INLINE void list_surfaces(const Table *table, IonMixture *mixture) {
    const real least = RAREST_SHARE * mixture->means.sums[SUM_IONS];
    int count = 0;
    for (int n = 0; n < table->ions.nuclide_count; n++) {
        const real Y = mixture->abundance[n];
        const mask counts = less(least, Y);
        mixture->weight[count] = LANES == 1 ? Y : pick(counts, Y, all(0));
        set_nuclide(mixture->nuclide[count], n);
        count += any(counts);
    }
    mixture->surfaces = weighting_of(count, mixture->weight, mixture->nuclide);
}

INLINE real sum_of_group(const real *parts) { return (parts[0] + parts[1]) + (parts[2] + parts[3]); }

/* The mixing term, the sum of Y ln(Z Y/Y_e), and the moments for the liquid's correction. Neutrons enter the first as
 * if Z were 1: that is the part of their free energy that depends on composition at constant rho Y_e.
 *
 * Each place in a group has its own partial sums, so that a compiler can vectorise the inner loop. */
INLINE void mix_nuclides(const Table *table, IonMixture *mixture) {
    const NuclideGroup *groups = (const NuclideGroup *)array_at(table, NUCLIDE_GROUPS);
    const int neutrons = table->ions.nuclide_count;
    IonMeans *means = &mixture->means;
    Moments m = begin_moments(means->sums);
    const real inverse_ye = 1.0 / means->sums[SUM_Z], Z0 = m.Z0, root0 = m.root0;
    real mixing[GROUP], first[GROUP], second[GROUP], weighted[GROUP];
    UNROLLED for (int k = 0; k < GROUP; k++) mixing[k] = first[k] = second[k] = weighted[k] = all(0);
    mixture->abundance[neutrons] = all(0);
    for (int start = 0; start < neutrons; start += GROUP) {
        const NuclideGroup *group = groups + start / GROUP;
        const real *Y = mixture->abundance + start;
        if (!any(less(all(0), sum_of_group(Y)))) continue;
        ROLLED for (int k = 0; k < GROUP; k++) {
            const real distance = group->Z[k] - Z0;
            mixing[k] = mixing[k] + Y[k] * logarithm(Y[k] * group->Z[k] * inverse_ye + DBL_MIN);
            first[k] = first[k] + Y[k] * distance;
            second[k] = second[k] + Y[k] * (distance * distance);
            weighted[k] = weighted[k] + Y[k] * delta_term(group->Z[k], group->root[k], group->root[k] - root0);
        }
    }
    mixture->abundance[neutrons] = means->neutrals;
    m.first = sum_of_group(first);
    m.second = sum_of_group(second);
    m.weighted = sum_of_group(weighted);
    prepare_correction(means->sums, &m, &means->correction);
    real total_mixing = sum_of_group(mixing);
    if (any(less(all(0), means->neutrals)))
        total_mixing = total_mixing + means->neutrals * logarithm(means->neutrals * inverse_ye + DBL_MIN);
    means->common.mixing = GAS_CONSTANT * total_mixing;
}

ROUTINE void read_fractions(const Table *table, const Composition *given, IonMixture *mixture) {
    IonMeans *means = &mixture->means;
    begin_mixture(table, &means->common);
    sum_nuclides(table, pool_fractions(table, given, mixture), mixture);
    finish_means(table, means);
    list_surfaces(table, mixture);
    mix_nuclides(table, mixture);
    mixture->is_average = 0;
}

/* The direction in which one nuclide's Y grows. */
INLINE void toward_nuclide(const Table *table, const IonMeans *means, int n, Direction *along) {
    const real ions = means->sums[SUM_IONS], coupling = means->sums[SUM_Z_5_3];
    UNROLLED for (int k = 0; k < SUMS; k++) along->sums[k] = all(nuclide_list(table)[n].sums[k]);
    along->ln_factor = (along->sums[SUM_Z_5_3] * ions - coupling) / (coupling * ions);
    along->surfaces = one_surface(n, along->weight, along->nuclide);
}

#endif
