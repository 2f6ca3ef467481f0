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
    int side_by_side; /* the lanes' values of one species are contiguous */
    real scale;
} Fractions;

/* The weights of a sum over the nuclides' surfaces: a few that are listed, or else Y of every species. */
enum { MOST_LISTED = 3, EVERY_SPECIES = 0 };

typedef struct {
    int listed;
    Index nuclide[MOST_LISTED];
    real weight[MOST_LISTED];
    const Fractions *fractions;
    real least; /* a species with no greater Y is left out */
} Weighting;

typedef struct {
    IonMeans means;
    Fractions fractions;
    Weighting surfaces;
    int is_average;
    real Z, A; /* of the average ion's charged particles */
} IonMixture;

/* A direction in composition: how the sums and the surfaces' weights change along it. */
typedef struct {
    real sums[SUMS], ln_factor;
    Weighting surfaces;
} Direction;

INLINE real mass_fraction(const Fractions *fractions, int species) {
    double values[LANES];
    if (LANES > 1 && fractions->side_by_side)
        return greater(load(fractions->x[0] + (size_t)species * fractions->stride[0]), all(0)) * fractions->scale;
    EACH_LANE(lane) values[lane] = fractions->x[lane][(size_t)species * fractions->stride[lane]];
    return greater(load(values), all(0)) * fractions->scale;
}

/* The mass fraction of a nuclide, over all the places that list it. */
INLINE real pooled_fraction(const Table *table, const Fractions *fractions, int first_place) {
    real x = mass_fraction(fractions, first_place);
    for (int j = species_list(table)[first_place].next_place; j != NONE; j = species_list(table)[j].next_place)
        x = x + mass_fraction(fractions, j);
    return x;
}

INLINE Weighting one_surface(int nuclide, double weight) {
    Weighting w;
    w.listed = 1;
    w.nuclide[0] = index_of(all(nuclide));
    w.weight[0] = all(weight);
    return w;
}

/* Lanes that are not valid get the table's own composition, so that the arithmetic can go on. */
INLINE void point_at_fractions(const Table *table, const Composition *given, mask valid, real sum, Fractions *f) {
    EACH_LANE(lane) {
        f->x[lane] = holds_in(valid, lane) ? given->x + (size_t)lane * given->point_stride : numbers(table, FRACTIONS);
        f->stride[lane] = holds_in(valid, lane) ? given->species_stride : 1;
    }
    f->side_by_side = every(valid) && given->point_stride == 1;
    f->scale = 1.0 / pick(valid, sum, all(1));
}

INLINE void sum_species(const Table *table, const Fractions *fractions, real *totals) {
    real sums[SUMS];
    UNROLLED for (int k = 0; k < SUMS; k++) sums[k] = all(0);
    for (int j = 0; j < table->species_count; j++) {
        real x = mass_fraction(fractions, j);
        UNROLLED for (int k = 0; k < SUMS; k++) sums[k] = sums[k] + x * species_list(table)[j].sums[k];
    }
    UNROLLED for (int k = 0; k < SUMS; k++) totals[k] = sums[k];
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

/* The mixing term is the sum of Y ln(Z Y/Y_e). Neutrons enter it as if Z were 1: that is the part of their free
 * energy that depends on composition at constant rho Y_e. */
INLINE void mix_species(const Table *table, const Fractions *fractions, IonMeans *means) {
    const Species *species = species_list(table);
    Moments moments = begin_moments(means->sums);
    real mixing = all(0), neutrals = all(0), inverse_ye = 1.0 / means->sums[SUM_Z];
    for (int j = 0; j < table->species_count; j++) {
        if (species[j].first_place != j) continue;
        real Y = pooled_fraction(table, fractions, j) * species[j].particles;
        if (!any(less(all(0), Y))) continue;
        real share = Y * (species[j].charge ? species[j].Z : 1.0) * inverse_ye;
        mixing = mixing + Y * logarithm(greater(share, all(DBL_MIN)));
        if (species[j].charge)
            add_to_moments(&moments, &species[j], Y);
        else
            neutrals = Y;
    }
    means->common.mixing = GAS_CONSTANT * mixing;
    means->neutrals = neutrals;
    prepare_correction(means->sums, &moments, &means->correction);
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
    mix_species(table, &mixture->fractions, means);
    finish_means(table, means);
    mixture->is_average = 0;
    mixture->surfaces.listed = EVERY_SPECIES;
    mixture->surfaces.fractions = &mixture->fractions;
    mixture->surfaces.least = RAREST_SHARE * means->sums[SUM_IONS];
}

/* The direction in which one charged species' mass fraction grows. */
INLINE void toward_species(const IonMeans *means, const Species *species, Direction *along) {
    UNROLLED for (int k = 0; k < SUMS; k++) along->sums[k] = all(species->sums[k]);
    along->ln_factor = along->sums[SUM_Z_5_3] / means->sums[SUM_Z_5_3] - along->sums[SUM_IONS] / means->sums[SUM_IONS];
    along->surfaces = one_surface(species->nuclide, species->particles);
}

#endif
