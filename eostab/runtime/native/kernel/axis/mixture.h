/* From mass fractions to what a lookup in an axis table needs of them: their means, and the weights of the nodes. */
#ifndef EOSTAB_AXIS_MIXTURE_H
#define EOSTAB_AXIS_MIXTURE_H

#include "../melting.h"
#include "../mixture.h"

static const double ON_NODE = 1e-15; /* a mass fraction this close to a node is that node */

typedef struct {
    Mixture common;
    real first; /* the first node of the weighted sum */
    int terms;  /* 1 if every lane is on a node; `weights` is then unset */
    real weights[MAX_TERMS];
    real below;             /* the lowest of the nodes that bracket the composition */
    real on_axis[MAX_AXES]; /* the mass fractions, moved into range */
    real balance;
} AxisMixture;

/* The fraction that the lookup uses, which may differ from the one given by rounding or clamping. */
INLINE real fraction_of(const Species *species, const AxisMixture *mixture) {
    if (species->axis == FIXED) return all(species->least);
    return species->axis == BALANCE ? mixture->balance : mixture->on_axis[species->axis];
}

/* Checks and normalises. A faulty lane gets a composition inside the table, so that the arithmetic can go on. */
INLINE void read_axis_fractions(const Table *table, const Composition *given, AxisMixture *mixture) {
    const int lenient = has_floor(table);
    FractionCheck check = begin_check(table);
    for (int j = 0; j < table->species_count; j++) check_fraction(&check, given_fraction(given, j));
    mask adjusted = finish_check(&check), valid = check.valid, far = no_lanes();
    real sum = check.sum, balance = all(0);
    real status = add_fault(all(0), opposite(valid), EOSTAB_INVALID_COMPOSITION), excess = magnitude(sum - 1.0);

    for (int j = 0; j < table->species_count; j++) {
        const Species *species = species_list(table) + j;
        real x = clamp(pick(valid, given_fraction(given, j), all(1)), 0, LARGEST_FRACTION) / sum;
        if (species->axis == BALANCE) {
            balance = balance + x;
            continue;
        }
        real used = clamp(x, species->least, species->greatest), moved = magnitude(x - used);
        /* Normalising can itself push a fraction past the end of its axis. */
        mask outside = less(species->axis == FIXED ? all(SUM_TOLERANCE) : excess + FRACTION_ROUNDING, moved);
        if (lenient) {
            adjusted |= outside;
            outside &= less(all(leniency(table)), moved);
            far |= outside;
        }
        int fault = species->axis == FIXED ? EOSTAB_COMPOSITION_NOT_SPANNED : EOSTAB_COMPOSITION_OUT_OF_RANGE;
        status = add_fault(status, outside, fault);
        balance = balance + (x - used);
        if (species->axis != FIXED) mixture->on_axis[species->axis] = used;
    }
    mixture->balance = greater(balance, all(0));
    mixture->common.status = status;
    mixture->common.notes = pick(far, all(FAR_FROM_AXIS), flag_if(adjusted, EOSTAB_FLAG_NORMALIZED));
}

/* The composition of a table in nuclear equilibrium is one number, Y_e. The policy treats it as a mass fraction. */
INLINE void read_electron_fraction(const Table *table, const Composition *given, AxisMixture *mixture) {
    const Species *protons = species_list(table);
    const int lenient = has_floor(table);
    real ye = given_fraction(given, 0);
    mask valid = between(ye, 0, 1);
    ye = pick(valid, ye, all(protons->least));
    real used = clamp(ye, protons->least, protons->greatest), moved = magnitude(ye - used);
    mask adjusted = less(all(protons->axis == FIXED ? SUM_TOLERANCE : FRACTION_ROUNDING), moved);
    mask outside = lenient ? less(all(leniency(table)), moved) : adjusted;
    int fault = protons->axis == FIXED ? EOSTAB_COMPOSITION_NOT_SPANNED : EOSTAB_COMPOSITION_OUT_OF_RANGE;
    mixture->on_axis[0] = used;
    mixture->balance = all(0);
    mixture->common.status = add_fault(flag_if(outside, fault), opposite(valid), EOSTAB_INVALID_COMPOSITION);
    if (lenient) mixture->common.notes = pick(outside, all(FAR_FROM_AXIS), flag_if(adjusted, EOSTAB_FLAG_NORMALIZED));
}

INLINE void read_composition(const Table *table, const Composition *given, AxisMixture *mixture) {
    if (is_in_equilibrium(table))
        read_electron_fraction(table, given, mixture);
    else
        read_axis_fractions(table, given, mixture);
}

/* <Z^2>/<Z>^2 - 1, given the ions and electrons for each nucleon. */
INLINE real charge_spread(const Table *table, const AxisMixture *mixture, real ions, real ye) {
    const Species *species = species_list(table);
    real squares = all(0);
    for (int j = 0; j < table->species_count; j++)
        squares = squares + fraction_of(&species[j], mixture) * (species[j].electrons * species[j].charge);
    return squares * ions / (ye * ye) - 1.0;
}

/* In nuclear equilibrium the surfaces hold the entropy of mixing. It comes out as 0 here, since the protons have all
 * the electrons. */
INLINE void average_species(const Table *table, AxisMixture *mixture) {
    const Species *species = species_list(table);
    real ions = all(0), ye = all(0), coupling = all(0), mixing = all(0);
    for (int j = 0; j < table->species_count; j++) {
        real x = fraction_of(&species[j], mixture);
        ions = ions + x * species[j].ions;
        ye = ye + x * species[j].electrons;
        coupling = coupling + x * species[j].coupling;
    }
    for (int j = 0; j < table->species_count; j++) {
        /* A true division makes this exactly 0 for a pure species, whose crystal has almost no other entropy. */
        real x = fraction_of(&species[j], mixture), share = x * species[j].electrons / ye;
        mixing = mixing + x * species[j].ions * logarithm(greater(share, all(1e-300)));
    }
    mixture->common.ye = ye;
    mixture->common.particles = ions;
    real melting_T = COULOMB_TEMPERATURE / table->gamma_melt * coupling / ions; /* at rho Y_e = 1 */
    if (table->melting_rise > 0) {
        real factor = melting_factor(table->melting_rise, charge_spread(table, mixture, ions, ye));
        mixture->common.gamma_melt = table->gamma_melt * factor;
        melting_T = melting_T / factor;
    }
    mixture->common.melting = logarithm(melting_T);
    mixture->common.mixing = GAS_CONSTANT * mixing;
}

/* The product of x - node over all nodes but one. */
INLINE real lagrange_product(const real *nodes, int width, int left_out, real x) {
    real product = all(1);
    UNROLLED for (int k = 0; k < MAX_WIDTH; k++) if (k != left_out && k < width) product = product * (x - nodes[k]);
    return product;
}

/* The tensor product of each axis's Lagrange weights, with the last axis fastest. */
INLINE void weigh_nodes(const Table *table, AxisMixture *mixture) {
    real first = all(0), below = all(0);
    int terms = 1, on_nodes = 1;
    mixture->weights[0] = all(1);
    for (int a = 0; a < table->axis_count; a++) {
        const CompositionAxis *axis = &table->axes[a];
        const double *values = numbers(table, AXIS_VALUES + a);
        real x = mixture->on_axis[a], interval = all(0), stencil[STENCIL_SIZE], weights[MAX_WIDTH];
        for (int k = 1; k < axis->points - 1; k++) interval = interval + one_if(at_most(all(values[k]), x));
        Index index = index_of(interval * (double)STENCIL_SIZE);
        gather(numbers(table, AXIS_STENCILS + a), &index, STENCIL_SIZE, stencil);

        mask on_low = at_most(x - stencil[STENCIL_LOW], all(ON_NODE));
        mask on_high = at_most(stencil[STENCIL_HIGH] - x, all(ON_NODE));
        x = pick(on_high, stencil[STENCIL_HIGH], pick(on_low, stencil[STENCIL_LOW], x));
        on_nodes &= every(on_low | on_high);
        below = below + (interval + one_if(on_high)) * (double)axis->stride;
        first = first + clamp(interval - 1.0, 0, axis->points - axis->width) * (double)axis->stride;

        /* The divisors are these same products taken at the nodes, so a node's own weight is exactly 1. */
        UNROLLED for (int k = 0; k < MAX_WIDTH; k++) weights[k] =
            lagrange_product(stencil + STENCIL_NODES, axis->width, k, x) / stencil[STENCIL_DIVISORS + k];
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

ROUTINE void weigh_composition(const Table *table, const Composition *given, AxisMixture *mixture) {
    read_composition(table, given, mixture);
    if (table->axis_count == 0) return;
    average_species(table, mixture);
    weigh_nodes(table, mixture);
}

INLINE void read_axis_mixture(const Table *table, const Composition *given, AxisMixture *mixture) {
    begin_mixture(table, &mixture->common);
    mixture->common.ye = all(table->ye);
    mixture->common.particles = all(table->particles);
    mixture->common.gamma_melt = all(table->first_gamma_melt);
    mixture->common.melting = all(table->melting);
    mixture->common.mixing = all(table->mixing);
    mixture->first = mixture->below = all(0);
    mixture->terms = 1;
    if (given->x) weigh_composition(table, given, mixture);
}

#endif
