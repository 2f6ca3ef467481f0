/* The average ion: one species of real charge and mass, made from the surfaces of three neighbouring nuclides.
 *
 * The weights are exact for whatever goes as 1, Z or Z^(5/3): the ideal gas, exchange, and the Coulomb energy. The
 * ideal gas's dependence on mass is exact too, but that of the ions' quantum terms is the nuclides' own. Below a
 * charge of 1, that share of the particles are hydrogen-like ions and the rest are neutral. */
#ifndef EOSTAB_SPECIES_AVERAGE_ION_H
#define EOSTAB_SPECIES_AVERAGE_ION_H

#include "mixture.h"

static const double HEAVIEST_AVERAGE = 1e6; /* any bound on abar would do; it keeps out infinity */

enum { NEIGHBOURS = 3 };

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
    real places[NEIGHBOURS] = {below, below + 1.0, pick(less(all(0), below), below - 1.0, all(2))};
    UNROLLED for (int k = 0; k < NEIGHBOURS; k++) {
        Index index = index_of(lesser(places[k], all(count - 1)) * (double)CHARGE_SIZE);
        gather(charges, &index, CHARGE_SIZE, n->nodes[k]);
        n->weight[k] = n->slope[k] = all(0);
    }
    const real *low = n->nodes[0], *high = n->nodes[1], *third = n->nodes[2];
    real Z_5_3_slope = 5.0 / 3 * Z_5_3 / Z, rise = high[CHARGE_Z_5_3] - low[CHARGE_Z_5_3];
    if (count == 2) {
        n->weight[1] = (Z_5_3 - low[CHARGE_Z_5_3]) / rise;
        n->slope[1] = Z_5_3_slope / rise;
    } else if (count > 2) {
        /* The third nuclide supplies what a straight line between the other two misses of Z^(5/3). */
        real inverse = 1.0 / (high[CHARGE_Z] - low[CHARGE_Z]), along = (Z - low[CHARGE_Z]) * inverse;
        real third_along = (third[CHARGE_Z] - low[CHARGE_Z]) * inverse;
        real per_miss = 1.0 / (third[CHARGE_Z_5_3] - low[CHARGE_Z_5_3] - rise * third_along);
        n->weight[2] = (Z_5_3 - low[CHARGE_Z_5_3] - rise * along) * per_miss;
        n->slope[2] = (Z_5_3_slope - rise * inverse) * per_miss;
        n->weight[1] = along - n->weight[2] * third_along;
        n->slope[1] = inverse - n->slope[2] * third_along;
    }
    n->weight[0] = 1.0 - n->weight[1] - n->weight[2];
    n->slope[0] = -n->slope[1] - n->slope[2];
}

/* Sets the surfaces' weights, and returns the sum SUM_IDEAL that those surfaces hold. */
INLINE real weigh_neighbours(const Neighbours *n, real by_weight, real by_slope, Weighting *surfaces) {
    real ideal = all(0);
    surfaces->listed = NEIGHBOURS;
    surfaces->rest = NONE;
    UNROLLED for (int k = 0; k < NEIGHBOURS; k++) {
        surfaces->nuclide[k] = index_of(n->nodes[k][CHARGE_NUCLIDE]);
        surfaces->weight[k] = by_weight * n->weight[k] + by_slope * n->slope[k];
        ideal = ideal + surfaces->weight[k] * n->nodes[k][CHARGE_IDEAL];
    }
    return ideal;
}

/* Checks abar and zbar. A faulty lane gets values that the table has, so that the arithmetic can go on. */
INLINE real check_average_ion(const Table *table, real *abar, real *zbar, real *notes) {
    const double lightest = numbers(table, CHARGES)[CHARGE_Z], least = lightest > 1 ? lightest : 0;
    mask valid = between(*abar, 1 - SUM_TOLERANCE, HEAVIEST_AVERAGE) & between(*zbar, 0, HEAVIEST_AVERAGE);
    real A = pick(valid, *abar, all(1)), Z = pick(valid, *zbar, all(1));
    valid &= at_most(LEAST_YE * A, Z) & at_most(Z, A * (1 + SUM_TOLERANCE));
    Z = pick(valid, Z, all(lightest));
    *zbar = clamp(Z, least, table->ions.heaviest_charge);
    /* An ion that is moved into range keeps its Y_e. */
    *abar = pick(valid, A, 2.0 * Z) * (*zbar / Z);
    real moved = magnitude(*zbar - Z) / *zbar;
    mask outside = less(all(SUM_TOLERANCE), moved);
    *notes = all(0);
    if (table->policy == EOSTAB_POLICY_FLOOR) {
        mask far = less(all(EOSTAB_FLOOR_TOLERANCE), moved);
        *notes = pick(far, all(FAR_FROM_AXIS), flag_if(outside, EOSTAB_FLAG_NORMALIZED));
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
    real ln_zbar = logarithm(zbar), Z_5_3 = exponential(5.0 / 3 * greater(ln_zbar, all(0)));
    find_neighbours(table, Z, Z_5_3, &neighbours);
    means->sums[SUM_IONS] = ions;
    means->sums[SUM_Z] = zbar * particles;
    means->sums[SUM_Z_5_3] = ions * Z_5_3;
    means->sums[SUM_Z_2] = ions * Z * Z;
    means->sums[SUM_Z_5_2] = ions * Z * Z * square_root(Z);
    means->sums[SUM_Z_MINUS_5] = ions / (Z_5_3 * Z_5_3 * Z_5_3);
    means->sums[SUM_IDEAL] = weigh_neighbours(&neighbours, ions, all(0), &mixture->surfaces);
    means->sums[SUM_MASS] = charged;
    means->neutrals = particles - ions;
    means->common.particles = particles;
    /* In place of a mixing term: what turns the nuclides' ideal gas into that of the average ion. */
    means->common.mixing = -GAS_CONSTANT * (particles * (ln_zbar + 1.5 * logarithm(abar)) + means->sums[SUM_IDEAL]);
    finish_means(table, means);

    real inverse_ye = 1.0 / means->common.ye;
    means->common.rho_max = lesser(means->common.rho_max, table->ions.greatest_rho_ye * inverse_ye);
    means->common.rho_min = greater(means->common.rho_min, table->ions.least_rho_ye * inverse_ye);
    means->common.rho_min = lesser(means->common.rho_min, table->ions.greatest_rho_ye * inverse_ye);
    means->common.rho_max = greater(means->common.rho_max, means->common.rho_min);
    mixture->is_average = 1;
    mixture->Z = Z;
    mixture->A = abar;
}

/* The direction in which abar and zbar grow at these rates. Returns the rate of the neutral particles. */
INLINE real toward_average_ion(const Table *table, const IonMixture *mixture, double d_abar, double d_zbar,
                               Direction *along) {
    const IonMeans *means = &mixture->means;
    const double powers[] = {0, 1, 5.0 / 3, 2, 2.5, -5};
    const real ions = means->sums[SUM_IONS], charged = means->sums[SUM_MASS];
    mask partly_neutral = less(charged, all(1));
    real d_charged = flag_if(partly_neutral, 1) * d_zbar, d_Z = d_zbar - d_charged;
    real d_ln_ions = d_charged / charged - d_abar / mixture->A, d_ln_Z = d_Z / mixture->Z;
    Neighbours neighbours;
    find_neighbours(table, mixture->Z, means->sums[SUM_Z_5_3] / ions, &neighbours);
    UNROLLED for (int k = SUM_IONS; k <= SUM_Z_MINUS_5; k++)
        along->sums[k] = means->sums[k] * (d_ln_ions + powers[k] * d_ln_Z);
    along->sums[SUM_IDEAL] = weigh_neighbours(&neighbours, ions * d_ln_ions, ions * d_Z, &along->surfaces);
    along->sums[SUM_MASS] = d_charged;
    along->ln_factor = 5.0 / 3 * d_ln_Z;
    return -d_abar * means->common.particles / mixture->A - along->sums[SUM_IONS];
}

#endif
