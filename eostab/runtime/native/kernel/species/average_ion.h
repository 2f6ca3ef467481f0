/* The average ion: one species of real charge and mass, made from the surfaces of three neighbouring nuclides.
 *
 * The weights are exact for whatever goes as 1, Z or Z^(5/3): the ideal gas, exchange, and the Coulomb energy. Between
 * the table's two heaviest charges there is no third nuclide, and they are exact for 1 and Z^(5/3).
 * `mass_correction` then makes up for the nuclides' masses. Below a charge of 1, that share of the particles are ions
 * of charge 1, and the rest are neutral. */
#ifndef EOSTAB_SPECIES_AVERAGE_ION_H
#define EOSTAB_SPECIES_AVERAGE_ION_H

#include "mixture.h"

static const double HEAVIEST_AVERAGE = 1e6; /* any bound on abar would do; it keeps out infinity */

/* The nuclides for a charge Z, with their weights for one ion and those weights' derivatives in Z. */
typedef struct {
    real nodes[NEIGHBOURS][CHARGE_SIZE];
    real weight[NEIGHBOURS], slope[NEIGHBOURS];
} Neighbours;

INLINE void find_neighbours(const Table *table, real Z, real Z_5_3, Neighbours *n) {
    const double *charges = numbers(table, CHARGES);
    const int count = table->ions.charge_count;
    real below = all(0);
    for (int k = 1; k < count - 1; k++) below = below + one_if(at_most(all(charges[k * CHARGE_SIZE + CHARGE_Z]), Z));
    UNROLLED for (int k = 0; k < NEIGHBOURS; k++) {
        Index index = index_of(lesser(below + (double)k, all(count - 1)) * (double)CHARGE_SIZE);
        gather(charges, &index, CHARGE_SIZE, n->nodes[k]);
        n->weight[k] = n->slope[k] = all(0);
    }
    if (count > 1) {
        /* The third nuclide supplies what a straight line between the other two misses of Z^(5/3). Its weight is
         * negative, so it must be a heavier one: a lighter one can have a far greater c_V in a crystal. */
        const real *low = n->nodes[0], *high = n->nodes[1], *third = n->nodes[2];
        mask has_third = less(high[CHARGE_Z], third[CHARGE_Z]);
        real power = Z_5_3 - low[CHARGE_Z_5_3], power_slope = 5.0 / 3 * Z_5_3 / Z;
        real rise = high[CHARGE_Z_5_3] - low[CHARGE_Z_5_3], inverse = 1.0 / (high[CHARGE_Z] - low[CHARGE_Z]);
        real along = (Z - low[CHARGE_Z]) * inverse, third_along = (third[CHARGE_Z] - low[CHARGE_Z]) * inverse;
        real miss = third[CHARGE_Z_5_3] - low[CHARGE_Z_5_3] - rise * third_along;
        real per_miss = one_if(has_third) / pick(has_third, miss, all(1));
        n->weight[2] = (power - rise * along) * per_miss;
        n->slope[2] = (power_slope - rise * inverse) * per_miss;
        n->weight[1] = pick(has_third, along - n->weight[2] * third_along, power / rise);
        n->slope[1] = pick(has_third, inverse - n->slope[2] * third_along, power_slope / rise);
    }
    n->weight[0] = 1.0 - n->weight[1] - n->weight[2];
    n->slope[0] = -n->slope[1] - n->slope[2];
}

/* Sets the terms of the surfaces' sum, and returns the sum SUM_IDEAL that those surfaces hold. */
INLINE real weigh_neighbours(const Neighbours *n, real by_weight, real by_slope, real *weight,
                             uint16_t (*nuclide)[LANES]) {
    real ideal = all(0);
    UNROLLED for (int k = 0; k < NEIGHBOURS; k++) {
        EACH_LANE(lane) nuclide[k][lane] = (uint16_t)in_lane(&n->nodes[k][CHARGE_NUCLIDE], lane);
        weight[k] = by_weight * n->weight[k] + by_slope * n->slope[k];
        ideal = ideal + weight[k] * n->nodes[k][CHARGE_IDEAL];
    }
    return ideal;
}

/* Neighbours whose charges differ by more than this factor can leave P off by more than 2e-3. */
static const double WIDEST_CHARGE_RATIO = 3.5;

/* A quantum crystal's c_V goes as the inverse cube of the frequency, so this mismatch costs it 3%. */
static const double LARGEST_MISMATCH = 0.01;

/* Where the nuclides stand poorly for the ion. Hydrogen and helium are quantum in ways that no weights can bridge. */
INLINE void judge_neighbours(const Neighbours *n, AverageIon *ion) {
    const real low = n->nodes[0][CHARGE_Z], high = n->nodes[1][CHARGE_Z];
    const mask is_between = less(1.001 * low, ion->Z) & less(ion->Z, 0.999 * high);
    ion->is_rough = is_between & less(WIDEST_CHARGE_RATIO * low, high);
    ion->is_rough_if_quantum =
        less(all(LARGEST_MISMATCH), magnitude(ion->ln_mismatch)) | (is_between & less(low, all(3)));
}

/* Checks abar and zbar. A faulty lane gets values that the table has, so that the arithmetic can go on. */
INLINE real check_average_ion(const Table *table, real *abar, real *zbar, real *notes) {
    const double lightest = numbers(table, CHARGES)[CHARGE_Z], least = lightest > 1 ? lightest : 0;
    const double slack = table->policy == EOSTAB_POLICY_FLOOR ? EOSTAB_FLOOR_TOLERANCE : SUM_TOLERANCE;
    mask valid = between(*abar, 1 - slack, HEAVIEST_AVERAGE) & between(*zbar, 0, HEAVIEST_AVERAGE);
    real A = pick(valid, *abar, all(1)), Z = pick(valid, *zbar, all(1));
    valid &= at_most(LEAST_YE * A, Z) & at_most(Z, A * (1 + slack));
    /* Hydrogen whose mass fraction is a little over 1 has abar below 1, or zbar above abar. */
    mask mended = less(A, all(1 - SUM_TOLERANCE)) | less(A * (1 + SUM_TOLERANCE), Z);
    A = pick(mended, greater(A, all(1)), A);
    Z = pick(mended, lesser(Z, A), Z);
    Z = pick(valid, Z, all(lightest));
    *zbar = clamp(Z, least, table->ions.heaviest_charge);
    /* An ion that is moved into range keeps its Y_e. */
    *abar = pick(valid, A, 2.0 * Z) * (*zbar / Z);
    real moved = magnitude(*zbar - Z) / *zbar;
    mask outside = less(all(SUM_TOLERANCE), moved);
    *notes = all(0);
    if (table->policy == EOSTAB_POLICY_FLOOR) {
        mask far = less(all(EOSTAB_FLOOR_TOLERANCE), moved);
        *notes = pick(far, all(FAR_FROM_AXIS), flag_if(outside | mended, EOSTAB_FLAG_NORMALIZED));
        outside = far;
    }
    return add_fault(flag_if(outside, EOSTAB_COMPOSITION_OUT_OF_RANGE), opposite(valid), EOSTAB_INVALID_COMPOSITION);
}

ROUTINE void read_average_ion(const Table *table, const Composition *given, IonMixture *mixture) {
    IonMeans *means = &mixture->means;
    Neighbours neighbours;
    real abar = load_strided(given->abar, given->point_stride), zbar = load_strided(given->zbar, given->point_stride);
    begin_mixture(table, &means->common);
    means->common.status = check_average_ion(table, &abar, &zbar, &means->common.notes);

    real particles = 1.0 / abar, charged = lesser(zbar, all(1)), ions = charged * particles, Z = greater(zbar, all(1));
    real ln_zbar = logarithm(zbar), ln_Z = greater(ln_zbar, all(0)), ln_A = logarithm(abar);
    real Z_5_3 = exponential(5.0 / 3 * ln_Z);
    find_neighbours(table, Z, Z_5_3, &neighbours);
    means->sums[SUM_IONS] = ions;
    means->sums[SUM_Z] = zbar * particles;
    means->sums[SUM_Z_5_3] = ions * Z_5_3;
    means->sums[SUM_Z_2] = ions * Z * Z;
    means->sums[SUM_Z_5_2] = ions * Z * Z * square_root(Z);
    means->sums[SUM_Z_MINUS_5] = ions / (Z_5_3 * Z_5_3 * Z_5_3);
    means->sums[SUM_IDEAL] = -ions * (ln_Z + 1.5 * ln_A);
    real held = weigh_neighbours(&neighbours, ions, all(0), mixture->weight, mixture->nuclide);
    mixture->surfaces = weighting_of(NEIGHBOURS, mixture->weight, mixture->nuclide);
    means->sums[SUM_MASS] = charged;
    means->neutrals = particles - ions;
    /* In place of a mixing term: what makes one ideal gas of the ions and the neutral particles. */
    means->common.mixing = -GAS_CONSTANT * (particles * (ln_zbar + 1.5 * ln_A) + means->sums[SUM_IDEAL]);
    finish_means(table, means);

    real inverse_ye = 1.0 / means->common.ye;
    means->common.rho_max = lesser(means->common.rho_max, table->ions.greatest_rho_ye * inverse_ye);
    means->common.rho_min = greater(means->common.rho_min, table->ions.least_rho_ye * inverse_ye);
    means->common.rho_min = lesser(means->common.rho_min, table->ions.greatest_rho_ye * inverse_ye);
    means->common.rho_max = greater(means->common.rho_max, means->common.rho_min);
    mixture->is_average = 1;
    mixture->average.Z = Z;
    mixture->average.A = abar;
    mixture->average.ln_Z = ln_Z;
    mixture->average.ln_A = ln_A;
    mixture->average.ln_mismatch = (means->sums[SUM_IDEAL] - held) / (3.0 * ions);
    judge_neighbours(&neighbours, &mixture->average);
}

/* The direction in which abar and zbar grow at these rates. Returns the rate of the neutral particles. */
INLINE real toward_average_ion(const Table *table, const IonMixture *mixture, double d_abar, double d_zbar,
                               Direction *along) {
    const IonMeans *means = &mixture->means;
    const double powers[] = {0, 1, 5.0 / 3, 2, 2.5, -5};
    const real ions = means->sums[SUM_IONS], charged = means->sums[SUM_MASS];
    mask partly_neutral = less(charged, all(1));
    real d_charged = flag_if(partly_neutral, 1) * d_zbar, d_Z = d_zbar - d_charged;
    real d_ln_ions = d_charged / charged - d_abar / mixture->average.A, d_ln_Z = d_Z / mixture->average.Z;
    Neighbours neighbours;
    find_neighbours(table, mixture->average.Z, means->sums[SUM_Z_5_3] / ions, &neighbours);
    UNROLLED for (int k = SUM_IONS; k <= SUM_Z_MINUS_5; k++)
        along->sums[k] = means->sums[k] * (d_ln_ions + powers[k] * d_ln_Z);
    real held = weigh_neighbours(&neighbours, ions * d_ln_ions, ions * d_Z, along->weight, along->nuclide);
    along->surfaces = weighting_of(NEIGHBOURS, along->weight, along->nuclide);
    along->sums[SUM_IDEAL] = means->sums[SUM_IDEAL] * d_ln_ions - ions * (d_ln_Z + 1.5 * d_abar / mixture->average.A);
    along->ln_mismatch = (along->sums[SUM_IDEAL] - held) / (3.0 * ions) - mixture->average.ln_mismatch * d_ln_ions;
    along->ln_frequency = 0.5 * (d_ln_Z - d_abar / mixture->average.A);
    along->sums[SUM_MASS] = d_charged;
    along->ln_factor = 5.0 / 3 * d_ln_Z;
    return -d_abar * means->common.particles / mixture->average.A - along->sums[SUM_IONS];
}

/* The mean frequency of the phonons of a bcc crystal, over the plasma frequency. */
static const double MEAN_FREQUENCY = 0.5113875;

/* Oscillators at that frequency, for the average ion itself and for the nuclides that stand for it. Each has its
 * zero-point energy over k, and the rest of its F/kT with two derivatives in the logarithm of the frequency. */
enum { OWN, HELD, OSCILLATORS };

typedef struct {
    real zero_point[OSCILLATORS], thermal[OSCILLATORS], slope[OSCILLATORS], curve[OSCILLATORS];
} Oscillators;

ROUTINE void read_oscillators(const AverageIon *ion, real r, real t, Oscillators *o) {
    const double ln_T_p = LN_GAMMA_E + 0.5 * (LN_THREE - LN_R_S - LN_NUCLEON_MASS); /* at rho Y_e = Z/A = 1 */
    const real own = ln_T_p + 0.5 * (r + ion->ln_Z - ion->ln_A), inverse_T = exponential(-t);
    const real ln_frequency[OSCILLATORS] = {own, own - ion->ln_mismatch};
    UNROLLED for (int k = 0; k < OSCILLATORS; k++) {
        real quantum = MEAN_FREQUENCY * exponential(ln_frequency[k]), z = quantum * inverse_T;
        /* 1 - exp(-z), by its series where the subtraction would lose digits. */
        real small = lesser(z, all(0.01)), boltzmann = exponential(-lesser(z, all(200)));
        real series = small * (1.0 - small * (0.5 - small * (1.0 / 6 - small * (1.0 / 24 - small * (1.0 / 120)))));
        real unexcited = pick(less(z, all(0.01)), series, 1.0 - boltzmann);
        o->zero_point[k] = 0.5 * quantum;
        o->thermal[k] = logarithm(unexcited);
        o->slope[k] = z * boltzmann / unexcited;
        o->curve[k] = o->slope[k] * (1.0 - z - o->slope[k]);
    }
}

/* What the average ion's own mass adds to the nuclides' F = cold + T thermal. Each ion is taken as three oscillators,
 * at its own frequency in place of the nuclides'. That is exact for classical ions, and gets most of the zero-point
 * energy. `along` may be NULL. */
INLINE void mass_correction(const IonMeans *means, const Oscillators *o, const Direction *along, Jet *cold,
                            Jet *thermal) {
    Jet colds[OSCILLATORS], thermals[OSCILLATORS], count = linear(3 * GAS_CONSTANT, sum_jet(means, along, SUM_IONS), 0);
    UNROLLED for (int k = 0; k < OSCILLATORS; k++) {
        real y = !along ? all(0) : k == OWN ? along->ln_frequency : along->ln_frequency - along->ln_mismatch;
        Jet ln_z = of_composition(all(0), y);
        ln_z.r = all(0.5);
        ln_z.t = all(-1);
        colds[k] = power_law(o->zero_point[k], 0.5, 0, y);
        thermals[k] = chain(ln_z, o->thermal[k], o->slope[k], o->curve[k]);
    }
    *cold = times(count, minus(colds[OWN], colds[HELD]));
    *thermal = times(count, minus(thermals[OWN], thermals[HELD]));
}

#endif
