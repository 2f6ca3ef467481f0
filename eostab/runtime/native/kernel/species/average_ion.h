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

/* Neighbours whose charges differ by more than this factor can leave P off by more than 2e-3. */
static const double WIDEST_CHARGE_RATIO = 3.5;

/* A quantum crystal's c_V goes as the inverse cube of the frequency, so this mismatch costs it 3%. */
static const double LARGEST_MISMATCH = 0.01;

/* The mean frequency of the phonons of a bcc crystal, over the plasma frequency. */
static const double MEAN_FREQUENCY = 0.5113875;

/* The weights that give the mean `one` of 1, `Z` of Z, and `power` of Z^(5/3) to the ion's neighbours. They are linear
 * in these, so the same serves for their rates of change. Returns the sum SUM_IDEAL that the neighbours hold. */
INLINE double weigh_neighbours(const Table *table, const int32_t *nuclide, const double *sums, double *weight,
                               Terms *terms) {
    const Nuclide *low = nuclide_list(table) + nuclide[0], *high = nuclide_list(table) + nuclide[1];
    const Nuclide *third = nuclide_list(table) + nuclide[2];
    const double charge = sums[SUM_Z] - sums[SUM_IONS] * low->Z, power = sums[SUM_Z_5_3] - sums[SUM_IONS] * low->Z_5_3;
    double Y[NEIGHBOURS] = {0, 0, 0}, held = 0;
    if (third != high) {
        /* The third nuclide supplies what a straight line between the other two misses of Z^(5/3). Its weight is
         * negative, so it must be a heavier one: a lighter one can have a far greater c_V in a crystal. */
        const double slope = (high->Z_5_3 - low->Z_5_3) / (high->Z - low->Z);
        Y[2] = (power - slope * charge) / (third->Z_5_3 - low->Z_5_3 - slope * (third->Z - low->Z));
        Y[1] = (charge - Y[2] * (third->Z - low->Z)) / (high->Z - low->Z);
    } else if (high != low) {
        Y[1] = power / (high->Z_5_3 - low->Z_5_3);
    }
    Y[0] = sums[SUM_IONS] - Y[1] - Y[2];
    int first = nuclide[0], last = nuclide[0];
    for (int k = 1; k < NEIGHBOURS; k++) {
        first = nuclide[k] < first ? nuclide[k] : first;
        last = nuclide[k] > last ? nuclide[k] : last;
    }
    for (int j = first; j <= last; j++) weight[j] = 0;
    for (int k = 0; k < NEIGHBOURS; k++) {
        const Nuclide *own = nuclide_list(table) + nuclide[k];
        weight[nuclide[k]] += Y[k] * own->mass;
        held += Y[k] * own->mass * own->sums[SUM_IDEAL];
    }
    *terms = terms_of(weight + first, (size_t)first, (size_t)(last - first + 1));
    terms->negligible = 1;
    return held;
}

/* Checks abar and zbar, and moves them into the table's range, so that the arithmetic can go on. */
INLINE void check_average_ion(const Table *table, double *abar, double *zbar, Mixture *mixture) {
    const double lightest = table->ions.lightest_charge, least = lightest > 1 ? lightest : 0;
    const double slack = table->policy == EOSTAB_POLICY_TOLERANT ? 0.5
                         : table->policy == EOSTAB_POLICY_FLOOR  ? EOSTAB_FLOOR_TOLERANCE
                                                                 : SUM_TOLERANCE;
    double A = *abar, Z = *zbar;
    if (!between(A, 1 - slack, HEAVIEST_AVERAGE) || !between(Z, LEAST_YE * A, A * (1 + slack))) {
        mixture->status = EOSTAB_INVALID_COMPOSITION;
        A = 2 * (Z = lightest);
    }
    /* Hydrogen whose mass fraction is a little over 1 has abar below 1, or zbar above abar. */
    if (A < 1 - SUM_TOLERANCE || Z > A * (1 + SUM_TOLERANCE)) {
        A = greater(A, 1);
        Z = lesser(Z, A);
        mixture->notes = EOSTAB_FLAG_NORMALIZED;
    }
    /* An ion that is moved into range keeps its Y_e. */
    *zbar = clamp(Z, least, table->ions.heaviest_charge);
    *abar = A * (*zbar / Z);
    const double moved = fabs(*zbar - Z) / *zbar;
    if (moved > SUM_TOLERANCE && slack > SUM_TOLERANCE)
        mixture->notes = moved > slack ? (int)FAR_FROM_AXIS : (int)EOSTAB_FLAG_NORMALIZED;
    if (moved > slack) mixture->status = EOSTAB_COMPOSITION_OUT_OF_RANGE;
}

/* Finds the ion's neighbours, and judges how well they stand for it. Hydrogen and helium are quantum in ways that no
 * weights can bridge. */
INLINE void choose_neighbours(const Table *table, IonMixture *mixture) {
    const int32_t *by_charge = (const int32_t *)array_at(table, BY_CHARGE);
    const Nuclide *nuclides = nuclide_list(table);
    const double *sums = mixture->means.sums;
    const int last = table->ions.charge_count - 1;
    AverageIon *ion = &mixture->average;
    int first = 0;
    while (first + 1 < last && nuclides[by_charge[first + 1]].Z <= ion->Z) first++;
    for (int k = 0; k < NEIGHBOURS; k++) ion->neighbours[k] = by_charge[first + k < last ? first + k : last];
    const double held = weigh_neighbours(table, ion->neighbours, sums, mixture->room, &mixture->terms);
    ion->ln_mismatch = (sums[SUM_IDEAL] - held) / (3 * sums[SUM_IONS]);

    const double low = nuclides[ion->neighbours[0]].Z, high = nuclides[ion->neighbours[1]].Z;
    const int is_between = 1.001 * low < ion->Z && ion->Z < 0.999 * high;
    ion->is_rough = is_between && WIDEST_CHARGE_RATIO * low < high;
    ion->is_rough_if_quantum = fabs(ion->ln_mismatch) > LARGEST_MISMATCH || (is_between && low < 3);
}

ROUTINE void read_average_ion(const Table *table, double abar, double zbar, IonMixture *mixture) {
    Mixture *common = &mixture->means.common;
    AverageIon *ion = &mixture->average;
    double *sums = mixture->means.sums;
    check_average_ion(table, &abar, &zbar, common);
    const double charged = lesser(zbar, 1), ions = charged / abar, Z = greater(zbar, 1), ln_zbar = logarithm(zbar);
    mixture->is_average = 1;
    ion->Z = Z;
    ion->A = abar;
    ion->ln_Z = greater(ln_zbar, 0);
    ion->ln_A = logarithm(abar);
    set_ion_sums(ions, Z, exponential(5.0 / 3 * ion->ln_Z), ion->ln_Z, ion->ln_A, sums);
    sums[SUM_MASS] = charged;
    sums[SUM_NEUTRALS] = (1 - charged) / abar;
    choose_neighbours(table, mixture);
    finish_means(table, &mixture->means);
    /* In place of a mixing term: what makes one ideal gas of the ions and the neutral particles. */
    common->mixing =
        -GAS_CONSTANT * sums[SUM_NEUTRALS] * (ln_zbar + 1.5 * ion->ln_A) - GAS_CONSTANT * ions * (ln_zbar - ion->ln_Z);

    const double thinnest = table->ions.least_rho_ye / common->ye, densest = table->ions.greatest_rho_ye / common->ye;
    common->rho_min = lesser(greater(common->rho_min, thinnest), densest);
    common->rho_max = greater(lesser(common->rho_max, densest), common->rho_min);
}

/* The direction in which abar and zbar grow at these rates. Its terms are kept in `weight`. */
INLINE void toward_average_ion(const Table *table, const IonMixture *mixture, double d_abar, double d_zbar,
                               double *weight, Direction *along) {
    const AverageIon *ion = &mixture->average;
    const double *sums = mixture->means.sums, ions = sums[SUM_IONS], d_ln_A = d_abar / ion->A;
    const double d_charged = sums[SUM_MASS] < 1 ? d_zbar : 0, d_ln_Z = (d_zbar - d_charged) / ion->Z;
    const double d_ln_ions = d_charged / sums[SUM_MASS] - d_ln_A;
    memset(along, 0, sizeof *along);
    along->sums[SUM_IONS] = ions * d_ln_ions;
    along->sums[SUM_Z] = sums[SUM_Z] * (d_ln_ions + d_ln_Z);
    along->sums[SUM_Z_5_3] = sums[SUM_Z_5_3] * (d_ln_ions + 5.0 / 3 * d_ln_Z);
    along->sums[SUM_Z_2] = sums[SUM_Z_2] * (d_ln_ions + 2 * d_ln_Z);
    along->sums[SUM_Z_MINUS_5] = sums[SUM_Z_MINUS_5] * (d_ln_ions - 5 * d_ln_Z);
    along->sums[SUM_IDEAL] = sums[SUM_IDEAL] * d_ln_ions - ions * (d_ln_Z + 1.5 * d_ln_A);
    along->sums[SUM_MASS] = d_charged;
    along->sums[SUM_NEUTRALS] = -d_ln_A / ion->A - along->sums[SUM_IONS];
    const double held = weigh_neighbours(table, ion->neighbours, along->sums, weight, &along->terms);
    along->ln_mismatch = (along->sums[SUM_IDEAL] - held) / (3 * ions) - ion->ln_mismatch * d_ln_ions;
    along->ln_frequency = 0.5 * (d_ln_Z - d_ln_A);
    along->melting = along->ln_factor = 5.0 / 3 * d_ln_Z;
}

/* F/k of an oscillator whose quantum has the logarithm `ln_quantum`, in K, which changes along y at the rate `y`. */
INLINE Energy oscillator(double ln_quantum, double y, double T) {
    const double quantum = exponential(ln_quantum), z = quantum / T;
    const double unexcited = -expm1(-z), slope = z * exponential(-lesser(z, 200)) / unexcited;
    const Energy e = {power_law(quantum / 2, 0.5, 0, y),
                      chain(linear(0, 0.5, -1, y), logarithm(unexcited), slope, slope * (1 - z - slope))};
    return e;
}

/* Adds what the average ion's own mass changes. Each ion is taken as three oscillators, at its own frequency in place
 * of the nuclides'. That is exact for classical ions, and gets most of the zero-point energy. */
ROUTINE void mass_correction(const IonMixture *mixture, const Direction *along, double r, double T, Energy *e) {
    const AverageIon *ion = &mixture->average;
    const double ln_T_p = LN_GAMMA_E + 0.5 * (LN_THREE - LN_R_S - LN_NUCLEON_MASS + r + ion->ln_Z - ion->ln_A);
    const double ln_quantum = log(MEAN_FREQUENCY) + ln_T_p, y = along ? along->ln_frequency : 0;
    const Energy own = oscillator(ln_quantum, y, T);
    const Energy held = oscillator(ln_quantum - ion->ln_mismatch, along ? y - along->ln_mismatch : 0, T);
    const Jet count = scaled(3 * GAS_CONSTANT, sum_jet(&mixture->means, along, SUM_IONS));
    e->cold = plus(e->cold, times(count, minus(own.cold, held.cold)));
    e->thermal = plus(e->thermal, times(count, minus(own.thermal, held.thermal)));
}

#endif
