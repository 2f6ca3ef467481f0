/* From mass fractions to what a lookup needs of them: Y_e, the melting line, the mixing term and the nodes' weights. */
#ifndef EOSTAB_MIXTURE_H
#define EOSTAB_MIXTURE_H

#include "vectors.h"

#define ON_NODE 1e-15 /* a mass fraction this close to a node is that node */

typedef struct {
    real status;
    real ye;
    real melting; /* t_m = melting + r/3 */
    real mixing;  /* the ideal mixing term of F/T, erg/(g K) */
    real first;   /* the first node of the weighted sum */
    int terms;    /* 1 if every lane is on a node; `weights` is then unset */
    real weights[MAX_TERMS];
    real below;             /* the lowest of the nodes that bracket the composition */
    real on_axis[MAX_AXES]; /* the mass fractions, moved into range */
    real balance;
} Mixture;

INLINE real worse(real status, mask faulty, int fault) { return greater(status, pick(faulty, all(fault), all(0))); }

INLINE real read_fraction(const double *x, size_t point_stride) {
    double values[LANES];
    if (point_stride == 1) return load(x);
    EACH_LANE(lane) values[lane] = x[lane * point_stride];
    return load(values);
}

/* The fraction that the lookup uses, which may differ from the one given by rounding or clamping. */
INLINE real fraction_of(const Species *species, const Mixture *mixture) {
    if (species->axis == FIXED) return all(species->least);
    return species->axis == BALANCE ? mixture->balance : mixture->on_axis[species->axis];
}

/* Checks and normalises. A faulty lane gets a composition inside the table, so that the arithmetic can go on. */
INLINE void read_composition(const eostab_table *table, const double *x, size_t point_stride, size_t species_stride,
                             Mixture *mixture) {
    real sum = all(0), balance = all(0);
    mask valid = at_most(sum, sum);
    for (int j = 0; j < table->species_count; j++) {
        real given = read_fraction(x + j * species_stride, point_stride);
        mask usable = between(given, -FRACTION_ROUNDING, 1 + SUM_TOLERANCE);
        valid &= usable;
        sum = sum + greater(pick(usable, given, all(0)), all(0));
    }
    real excess = magnitude(sum - 1.0);
    valid &= at_most(excess, all(SUM_TOLERANCE));
    real status = worse(all(0), opposite(valid), EOSTAB_INVALID_COMPOSITION);
    sum = pick(valid, sum, all(1));

    for (int j = 0; j < table->species_count; j++) {
        const Species *species = &table->species[j];
        real given = greater(pick(valid, read_fraction(x + j * species_stride, point_stride), all(1)), all(0)) / sum;
        if (species->axis == BALANCE) {
            balance = balance + given;
            continue;
        }
        real used = clamp(given, species->least, species->greatest), moved = magnitude(given - used);
        balance = balance + (given - used);
        if (species->axis == FIXED) {
            status = worse(status, less(all(SUM_TOLERANCE), moved), EOSTAB_COMPOSITION_NOT_SPANNED);
        } else {
            /* Normalising can itself push a fraction past the end of its axis. */
            status = worse(status, less(excess + FRACTION_ROUNDING, moved), EOSTAB_COMPOSITION_OUT_OF_RANGE);
            mixture->on_axis[species->axis] = used;
        }
    }
    mixture->balance = greater(balance, all(0));
    mixture->status = status;
}

INLINE void average_species(const eostab_table *table, Mixture *mixture) {
    real ions = all(0), ye = all(0), coupling = all(0), mixing = all(0);
    for (int j = 0; j < table->species_count; j++) {
        real x = fraction_of(&table->species[j], mixture);
        ions = ions + x * table->species[j].ions;
        ye = ye + x * table->species[j].electrons;
        coupling = coupling + x * table->species[j].coupling;
    }
    for (int j = 0; j < table->species_count; j++) {
        /* A true division makes this exactly 0 for a pure species, whose crystal has almost no other entropy. */
        real x = fraction_of(&table->species[j], mixture), share = x * table->species[j].electrons / ye;
        mixing = mixing + x * table->species[j].ions * logarithm(greater(share, all(1e-300)));
    }
    mixture->ye = ye;
    mixture->melting = logarithm(table->melting_scale * coupling / ions);
    mixture->mixing = BOLTZMANN / ATOMIC_MASS * mixing;
}

/* The product of x - node over all nodes but one. */
INLINE real lagrange_product(const real *nodes, int width, int left_out, real x) {
    real product = all(1);
    UNROLLED for (int k = 0; k < MAX_WIDTH; k++) if (k != left_out && k < width) product = product * (x - nodes[k]);
    return product;
}

/* The tensor product of each axis's Lagrange weights, with the last axis fastest. */
INLINE void weigh_nodes(const eostab_table *table, Mixture *mixture) {
    real first = all(0), below = all(0);
    int terms = 1, on_nodes = 1;
    mixture->weights[0] = all(1);
    for (int a = 0; a < table->axis_count; a++) {
        const CompositionAxis *axis = &table->axes[a];
        real x = mixture->on_axis[a], interval = all(0), stencil[STENCIL_SIZE], weights[MAX_WIDTH];
        for (int k = 1; k < axis->points - 1; k++) interval = interval + one_if(at_most(all(axis->values[k]), x));
        Index index = index_of(interval * (double)STENCIL_SIZE);
        gather(axis->stencils, &index, STENCIL_SIZE, stencil);

        mask on_low = at_most(x - stencil[STENCIL_LOW], all(ON_NODE));
        mask on_high = at_most(stencil[STENCIL_HIGH] - x, all(ON_NODE));
        x = pick(on_high, stencil[STENCIL_HIGH], pick(on_low, stencil[STENCIL_LOW], x));
        on_nodes &= every(on_low | on_high);
        below = below + (interval + one_if(on_high)) * (double)axis->stride;
        first = first + clamp(interval - 1.0, 0, axis->points - axis->width) * (double)axis->stride;

        /* The divisors are these same products taken at the nodes, so a node's own weight is exactly 1. */
        UNROLLED for (int k = 0; k < MAX_WIDTH; k++)
            weights[k] = lagrange_product(stencil + STENCIL_NODES, axis->width, k, x) / stencil[STENCIL_DIVISORS + k];
        for (int term = terms - 1; term >= 0; term--) {
            real outer = mixture->weights[term];
            for (int k = 0; k < axis->width; k++) mixture->weights[term * axis->width + k] = outer * weights[k];
        }
        terms *= axis->width;
    }
    mixture->below = below;
    mixture->first = on_nodes ? below : first;
    mixture->terms = on_nodes ? 1 : terms;
}

ROUTINE void mix_fractions(const eostab_table *table, const double *x, size_t point_stride, size_t species_stride,
                           Mixture *mixture) {
    read_composition(table, x, point_stride, species_stride, mixture);
    if (table->axis_count == 0) return;
    average_species(table, mixture);
    weigh_nodes(table, mixture);
}

/* x may be NULL if the table has one composition. */
INLINE void mix(const eostab_table *table, const double *x, size_t point_stride, size_t species_stride,
                Mixture *mixture) {
    mixture->status = mixture->first = mixture->below = all(0);
    mixture->ye = all(table->ye);
    mixture->melting = all(table->melting);
    mixture->mixing = all(table->mixing);
    mixture->terms = 1;
    if (x) mix_fractions(table, x, point_stride, species_stride, mixture);
}

INLINE real melting_t(const Mixture *mixture, real r) { return mixture->melting + r * (1.0 / 3); }

#endif
