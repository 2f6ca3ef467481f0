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

/* Each lane's mass fractions, read where the caller has them. X is what is read times `scale`. */
typedef struct {
    const double *x[LANES];
    size_t stride[LANES];
    int all_given; /* so that the lanes are `point_stride` apart */
    size_t point_stride;
    real scale;
} Fractions;

/* The weights of a sum over the nuclides' surfaces. Those that count in any lane are listed. A large network may have
 * too many for the list; the rest are then worked out from the mass fractions each time that they are needed. */
enum { MOST_LISTED = 40 };

typedef struct {
    int listed;
    int rest; /* the first species that is not in the list, or NONE */
    const Fractions *fractions;
    real least; /* a nuclide with no greater Y has no weight */
    Index nuclide[MOST_LISTED];
    real weight[MOST_LISTED];
} Weighting;

/* The average ion's charged particles. */
typedef struct {
    real Z, A, ln_Z, ln_A;
    real ln_mismatch; /* of their plasma frequency over that of the nuclides that stand for them */
} AverageIon;

typedef struct {
    IonMeans means;
    Fractions fractions;
    Weighting surfaces;
    int is_average;
    AverageIon average;
} IonMixture;

/* A direction in composition: how the sums and the surfaces' weights change along it. */
typedef struct {
    real sums[SUMS], ln_factor;
    real ln_frequency, ln_mismatch; /* only of the average ion */
    Weighting surfaces;
} Direction;

/* One of the sums, with its change along a direction, which may be NULL. */
INLINE Jet sum_jet(const IonMeans *means, const Direction *along, int sum) {
    return of_composition(means->sums[sum], along ? along->sums[sum] : all(0));
}

INLINE real unscaled_fraction(const Fractions *f, int species) {
#define EOSTAB_FRACTION_IN(lane) f->x[lane][(size_t)species * f->stride[lane]]
    if (LANES > 1 && f->all_given) return load_strided(&EOSTAB_FRACTION_IN(0), f->point_stride);
    real x = EOSTAB_FROM_LANES(EOSTAB_FRACTION_IN);
    return x;
}

INLINE real mass_fraction(const Fractions *f, int species) {
    return greater(unscaled_fraction(f, species), all(0)) * f->scale;
}

/* The mass fraction of a nuclide, over all the places that list it. */
INLINE real pooled_fraction(const Table *table, const Fractions *fractions, int first_place) {
    real x = mass_fraction(fractions, first_place);
    for (int j = species_list(table)[first_place].next_place; j != NONE; j = species_list(table)[j].next_place)
        x = x + mass_fraction(fractions, j);
    return x;
}

INLINE void weigh_one_surface(int nuclide, double weight, Weighting *w) {
    w->listed = 1;
    w->rest = NONE;
    w->nuclide[0] = index_of(all(nuclide));
    w->weight[0] = all(weight);
}

/* Lanes that are not valid get the table's own composition, so that the arithmetic can go on. */
INLINE void point_at_fractions(const Table *table, const Composition *given, mask valid, real sum, Fractions *f) {
    EACH_LANE(lane) {
        f->x[lane] = holds_in(valid, lane) ? given->x + (size_t)lane * given->point_stride : numbers(table, FRACTIONS);
        f->stride[lane] = holds_in(valid, lane) ? given->species_stride : 1;
    }
    f->all_given = every(valid);
    f->point_stride = given->point_stride;
    f->scale = 1.0 / pick(valid, sum, all(1));
}

INLINE void sum_species(const Table *table, const Fractions *fractions, real *totals) {
#if LANES == 1
    strip sums[SUMS / STRIP];
    UNROLLED for (int k = 0; k < SUMS / STRIP; k++) sums[k] = zero_strip();
    for (int j = 0; j < table->species_count; j++) {
        const double x = mass_fraction(fractions, j), *own = species_list(table)[j].sums;
        UNROLLED for (int k = 0; k < SUMS / STRIP; k++) sums[k] += x * load_strip(own + k * STRIP);
    }
#else
    real sums[SUMS];
    UNROLLED for (int k = 0; k < SUMS; k++) sums[k] = all(0);
    for (int j = 0; j < table->species_count; j++) {
        real x = mass_fraction(fractions, j);
        UNROLLED for (int k = 0; k < SUMS; k++) sums[k] = sums[k] + x * species_list(table)[j].sums[k];
    }
#endif
    memcpy(totals, sums, sizeof sums);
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
    means->ln_factor = logarithm(means->sums[SUM_Z_5_3] / means->sums[SUM_IONS]);
    means->common.melting = table->melting_offset + means->ln_factor;
    means->fade = is_faded(table) ? anharmonic_fade(table, means, NULL).value : all(1);
}

/* The sum of Y ln(share). The logarithms have a loop of their own so that a compiler can vectorise it. */
INLINE real sum_logarithms(real sum, int count, const real *Y, real *share) {
    const int padded = LANES == 1 ? (count + STRIP - 1) / STRIP * STRIP : count;
    for (int k = count; k < padded; k++) share[k] = all(1);
    for (int k = 0; k < padded; k++) share[k] = logarithm(share[k]);
    for (int k = 0; k < count; k++) sum = sum + Y[k] * share[k];
    return sum;
}

/* Lists the surfaces' weights, and sums the mixing term, Y ln(Z Y/Y_e). Neutrons enter it as if Z were 1: that is the
 * part of their free energy that depends on composition at constant rho Y_e. */
INLINE void mix_species(const Table *table, IonMixture *mixture) {
    const Species *species = species_list(table);
    IonMeans *means = &mixture->means;
    Weighting *w = &mixture->surfaces;
    Moments moments = begin_moments(means->sums);
    real mixing = all(0), neutrals = all(0), inverse_ye = 1.0 / means->sums[SUM_Z], Ys[MOST_LISTED], shares[MOST_LISTED];
    const real least = RAREST_SHARE * means->sums[SUM_IONS];
    int listed = 0, rest = NONE, waiting = 0;
    for (int j = 0; j < table->species_count; j++) {
        if (species[j].first_place != j) continue;
        real Y = pooled_fraction(table, &mixture->fractions, j) * species[j].particles;
        if (!any(less(all(0), Y))) continue;
        Ys[waiting] = Y;
        shares[waiting++] = greater(Y * (species[j].charge ? species[j].Z : 1.0) * inverse_ye, all(DBL_MIN));
        if (waiting == MOST_LISTED) {
            mixing = sum_logarithms(mixing, waiting, Ys, shares);
            waiting = 0;
        }
        if (!species[j].charge) {
            neutrals = Y;
            continue;
        }
        add_to_moments(&moments, &species[j], Y);
        if (rest != NONE || !any(less(least, Y))) continue;
        if (listed == MOST_LISTED) {
            rest = j;
            continue;
        }
        EACH_LANE(lane) w->nuclide[listed].at[lane] = (uint64_t)species[j].nuclide;
        w->weight[listed++] = pick(less(least, Y), Y, all(0));
    }
    prepare_correction(means->sums, &moments, &means->correction);
    means->common.mixing = GAS_CONSTANT * sum_logarithms(mixing, waiting, Ys, shares);
    means->neutrals = neutrals;
    w->listed = listed;
    w->rest = rest;
    w->fractions = &mixture->fractions;
    w->least = least;
}

ROUTINE void read_fractions(const Table *table, const Composition *given, IonMixture *mixture) {
    IonMeans *means = &mixture->means;
    real sum;
    begin_mixture(table, &means->common);
    mask valid = check_fractions(table, given, &sum, &means->common.notes);
    for (;;) { /* twice if a lane turns out to have no charged species */
        point_at_fractions(table, given, valid, sum, &mixture->fractions);
        sum_species(table, &mixture->fractions, means->sums);
        mask charged = at_most(all(LEAST_YE), means->sums[SUM_Z]);
        if (every(charged)) break;
        valid &= charged;
    }
    means->common.status = flag_if(opposite(valid), EOSTAB_INVALID_COMPOSITION);
    finish_means(table, means);
    mix_species(table, mixture);
    means->common.particles = means->sums[SUM_IONS] + means->neutrals;
    mixture->is_average = 0;
}

/* The direction in which one charged species' mass fraction grows. */
INLINE void toward_species(const IonMeans *means, const Species *species, Direction *along) {
    UNROLLED for (int k = 0; k < SUMS; k++) along->sums[k] = all(species->sums[k]);
    along->ln_factor = along->sums[SUM_Z_5_3] / means->sums[SUM_Z_5_3] - along->sums[SUM_IONS] / means->sums[SUM_IONS];
    weigh_one_surface(species->nuclide, species->particles, &along->surfaces);
}

#endif
