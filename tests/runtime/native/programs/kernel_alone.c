/* The kernel's test program. It needs only the kernel and libm, so it runs on any processor and under any compiler:
 *
 *     cc -std=c99 -O2 -ffp-contract=off -I NATIVE kernel_alone.c NATIVE/kernel/[a-z]*.c -lm
 *
 * It makes a table of each kind in memory from a free energy that has a closed form, and checks lookups, inversions and
 * edges against that form. Then it checks that bad input raises no exception that a host could trap.
 *
 * With n = rho Y_e, Y = sum(X/A) and C = sum(X Z^(5/3)/A) over the ions, the free energy of a gram is
 *
 *     F = Y_e FERMI n^(2/3) - MADELUNG C n^(1/3) + (Y_e + Y) R T (ln n - 3/2 ln T - ENTROPY_ZERO) - a T^4/(3 rho)
 *
 * plus the entropy of mixing and free neutrons. A crystal adds LATENT Y R (T - T_m). */
#include <fenv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "eostab.h"

#define LENGTH(array) (sizeof(array) / sizeof *(array))

/* CODATA 2018, in cgs. */
#define PI 3.14159265358979323846
#define BOLTZMANN 1.380649e-16
#define PLANCK 6.62607015e-27
#define ATOMIC_MASS 1.66053906660e-24
#define CHARGE_SQUARED (7.2973525693e-3 * PLANCK / (2 * PI) * 2.99792458e10)
#define R (BOLTZMANN / ATOMIC_MASS)

/* About the sizes that real matter has. */
static const double FERMI = 1.5e13, MADELUNG = 1e11, ENTROPY_ZERO = 5, LATENT = 0.75, GAMMA_MELT = 175;
static const double PHOTONS = 2.52e-15; /* a/3 */
static const double LIMITS[] = {1e4, 1e7, 1e5, 1e9};

/* Ten nodes a decade; the density axis starts a decade low, to cover any Y_e here. */
enum { RHOS = 41, TEMPERATURES = 51, SPECIES = 4, NUCLIDES = 3, POINTS = 67, PAIRS = 10 };
static const int32_t CHARGES[SPECIES] = {0, 2, 6, 8}, MASSES[SPECIES] = {1, 4, 12, 16};
enum { CARBON = 2 }; /* the axis table has the species from here on */

static int passed, failed;
static char context[200];

#define EXPECT(condition) expect(condition, #condition, __LINE__)
static void expect(int holds, const char *text, int line) {
    if (holds)
        passed++;
    else if (failed++ < 40)
        printf("line %d, %s: %s\n", line, context, text);
}

static int near(double found, double expected, double tolerance) {
    return islessequal(fabs(found - expected), tolerance * fabs(expected));
}

/* ---- The closed form ---- */

typedef struct {
    double pressure, energy, entropy, cv, T_melt;
} Exact;

/* The T at which an ion of unit charge has a coupling of GAMMA_MELT, at n = 1 g/cm^3. */
static double melting_scale(void) {
    return CHARGE_SQUARED * cbrt(4 * PI / (3 * ATOMIC_MASS)) / (BOLTZMANN * GAMMA_MELT);
}

/* `x` has all four species, and is not normalised. */
static Exact exact(double rho, double T, const double *x) {
    double ye = 0, Y = 0, C = 0, mixing = 0, neutron_entropy = 0;
    for (int j = 1; j < SPECIES; j++) {
        ye += x[j] * CHARGES[j] / MASSES[j];
        Y += x[j] / MASSES[j];
        C += x[j] * pow(CHARGES[j], 5. / 3) / MASSES[j];
    }
    for (int j = 1; j < SPECIES; j++)
        if (x[j] > 0) mixing += x[j] / MASSES[j] * log(x[j] * CHARGES[j] / (MASSES[j] * ye));
    double wavelength = PLANCK / sqrt(2 * PI * ATOMIC_MASS * BOLTZMANN * T);
    if (x[0] > 0) neutron_entropy = x[0] * (2.5 - log(rho * x[0] / ATOMIC_MASS * pow(wavelength, 3)));

    double n = rho * ye, T_melt = melting_scale() * C / Y * cbrt(n), latent = T <= T_melt ? LATENT * Y * R : 0;
    double fermi = ye * FERMI * pow(n, 2. / 3), binding = MADELUNG * C * cbrt(n) + latent * T_melt;
    double gas = (ye + Y + x[0]) * R, photons = PHOTONS * pow(T, 4) / rho;
    return (Exact){
        .pressure = rho * (2 * fermi / 3 - binding / 3 + gas * T + photons),
        .energy = fermi - binding + 1.5 * gas * T + 3 * photons,
        .entropy = R * ((ye + Y) * (1.5 + 1.5 * log(T) + ENTROPY_ZERO - log(n)) - mixing + neutron_entropy) +
                   4 * photons / T - latent,
        .cv = 1.5 * gas + 12 * photons / T,
        .T_melt = T_melt,
    };
}

/* ---- The tables ---- */

static void add_power(double node[3], double factor, double power, double r) {
    for (int k = 0; k < 3; k++) node[k] += factor * pow(power, k) * exp(power * r);
}

static void add_gas(double node[3][3], double particles, double shift, double r, double t) {
    node[0][0] += particles * R * (r - 1.5 * t - ENTROPY_ZERO + shift);
    node[1][0] += particles * R;
    node[0][1] -= particles * R * 1.5;
}

static void make_tables(eostab_table **axis_table, eostab_table **species_table) {
    static double r[RHOS], t[TEMPERATURES], background[TEMPERATURES][3], zeros[RHOS][TEMPERATURES][3][3];
    static double electron_cold[RHOS][3], electron_thermal[RHOS][TEMPERATURES][3][3];
    static double ion_cold[RHOS][NUCLIDES][3], ions[2][RHOS][TEMPERATURES][NUCLIDES][3][3];
    static double cold[2][2][RHOS][3], thermal[2][2][RHOS][TEMPERATURES][3][3];
    static uint16_t node_flags[2][2][RHOS][TEMPERATURES];
    static const int32_t axis_points[] = {2, 0};
    static const double nodes[2][2] = {{0, 1}, {1, 0}}; /* pure oxygen, then pure carbon */

    for (int k = 0; k < TEMPERATURES; k++) t[k] = (4 + k / 10.) * log(10), background[k][0] = PHOTONS;
    for (int i = 0; i < RHOS; i++) {
        r[i] = (3 + i / 10.) * log(10);
        add_power(electron_cold[i], FERMI, 2. / 3, r[i]);
        for (int k = 0; k < TEMPERATURES; k++) add_gas(electron_thermal[i][k], 1, 0, r[i], t[k]);
        for (int n = 0; n < NUCLIDES; n++) {
            add_power(ion_cold[i][n], -MADELUNG * pow(CHARGES[n + 1], 5. / 3), 1. / 3, r[i]);
            for (int solid = 0; solid < 2; solid++)
                for (int k = 0; k < TEMPERATURES; k++) add_gas(ions[solid][i][k][n], 1, solid * LATENT, r[i], t[k]);
        }
        for (int node = 0; node < 2; node++)
            for (int solid = 0; solid < 2; solid++) {
                const double Z = CHARGES[SPECIES - 1 - node], A = MASSES[SPECIES - 1 - node];
                const double binding = MADELUNG + solid * LATENT * R * melting_scale();
                add_power(cold[node][solid][i], Z / A * FERMI, 2. / 3, r[i]);
                add_power(cold[node][solid][i], -binding * pow(Z, 5. / 3) / A, 1. / 3, r[i]);
                for (int k = 0; k < TEMPERATURES; k++) {
                    add_gas(thermal[node][solid][i][k], Z / A, 0, r[i], t[k]);
                    add_gas(thermal[node][solid][i][k], 1 / A, solid * LATENT, r[i], t[k]);
                }
            }
    }

    eostab_data data = {
        .size = sizeof data, .species_count = SPECIES, .rho_count = RHOS, .T_count = TEMPERATURES,
        .background_count = TEMPERATURES, .charge = CHARGES, .mass_number = MASSES, .limits = LIMITS, .ln_rho_ye = r,
        .ln_T = t, .background_ln_T = t, .background = (double *)background, .eta = (double *)zeros,
        .gamma_melt = GAMMA_MELT, .default_order = EOSTAB_BIQUINTIC};
    const eostab_electron_data electron_data = {
        sizeof electron_data, (double *)electron_cold, (double *)electron_thermal, (double *)zeros, PHOTONS};
    const eostab_ion_data ion_data = {
        .size = sizeof ion_data, .nuclide_count = NUCLIDES, .cold_count = RHOS, .rho_count = RHOS,
        .liquid_T_count = TEMPERATURES, .solid_T_count = TEMPERATURES, .solid_part_count = 1, .cold_ln_rho_ye = r,
        .ln_rho_ye = r, .liquid_ln_T = t, .solid_ln_T = t, .cold = (double *)ion_cold, .liquid = (double *)ions[0],
        .solid = (double *)ions[1], .quantum_limit = 30};
    const char *reason;
    int status = eostab_create_groups(&data, &electron_data, &ion_data, species_table, &reason);

    data.species_count = data.node_count = 2;
    data.charge += CARBON, data.mass_number += CARBON;
    data.axis_points = axis_points, data.mass_fractions = (const double *)nodes;
    data.cold = (double *)cold, data.thermal = (double *)thermal, data.node_flags = (uint16_t *)node_flags;
    if (status == EOSTAB_OK) status = eostab_adopt_groups(&data, &electron_data, NULL, NULL, NULL, axis_table, &reason);
    if (status != EOSTAB_OK) printf("cannot make a table: %s\n", reason), exit(1);
}

/* ---- The checks. Pair 0 stands for a lookup. ---- */

enum { EVERY_EXTRA = 2 * EOSTAB_WITH_AVERAGE_DERIVATIVES - 1 };

/* The table's own part of a composition that has all four species. */
static const double *own(const eostab_table *table, const double *x) {
    return x + SPECIES - eostab_species_count(table);
}

static int at_point(const eostab_table *table, int pair, const double in[3], const double *x, eostab_state *state) {
    return pair ? eostab_invert(table, pair, in[0], in[1], in[2], own(table, x), EVERY_EXTRA, state)
                : eostab_evaluate(table, in[0], in[1], own(table, x), EVERY_EXTRA, state);
}

static void inputs_of(const eostab_state *s, int pair, double in[3]) {
    const double first[PAIRS] = {s->rho, s->rho, s->rho, s->rho, s->rho, s->T, s->T, s->pressure, s->pressure, s->T};
    const double second[PAIRS] = {s->T,        s->energy,   s->pressure, s->entropy,  s->enthalpy,
                                  s->pressure, s->enthalpy, s->entropy,  s->enthalpy, s->energy};
    in[0] = first[pair], in[1] = second[pair], in[2] = 0;
}

/* Multiples of irrational numbers fill the table evenly. */
static void draw(const eostab_table *table, int i, double *rho, double *T, double *x) {
    const int any = eostab_serves_any_mixture(table);
    *rho = pow(10, 4 + 3 * fmod(0.1 + i * sqrt(2), 1));
    *T = pow(10, 5 + 4 * fmod(0.1 + i * sqrt(3), 1));
    x[0] = any && i % 2 ? 0.05 * fmod(i * sqrt(5), 1) : 0;
    x[1] = any && i % 3 ? 0.3 * fmod(i * sqrt(7), 1) : 0;
    x[2] = (1 - x[0] - x[1]) * fmod(i * sqrt(11), 1);
    x[3] = 1 - x[0] - x[1] - x[2];
}

/* The steepest stored term is exp(2r/3), over cells of 0.23 in r. A cubic misses its slope by 3e-5, and a quintic by
 * 1e-8 or less; the bounds are thirty times that or more. */
static void check_lookups(const eostab_table *table) {
    const double tolerance = eostab_get_interpolation(table) == EOSTAB_BICUBIC ? 1e-3 : 1e-6;
    double rho[POINTS], T[POINTS], x[POINTS][SPECIES], pressure[POINTS], energy[POINTS], back[POINTS];
    int crystals = 0;
    for (int i = 0; i < POINTS; i++) draw(table, i, &rho[i], &T[i], x[i]);
    const eostab_columns out = {.pressure = pressure, .energy = energy}, inverted = {.T = back};
    EXPECT(eostab_evaluate_batch(table, POINTS, rho, T, own(table, *x), SPECIES, 1, &out, NULL) == EOSTAB_OK);
    EXPECT(eostab_invert_batch(table, EOSTAB_RHO_ENERGY, POINTS, rho, energy, NULL, own(table, *x), SPECIES, 1,
                               &inverted, NULL) == EOSTAB_OK);
    for (int i = 0; i < POINTS; i++) {
        eostab_state state;
        const Exact wanted = exact(rho[i], T[i], x[i]);
        EXPECT(at_point(table, 0, (double[]){rho[i], T[i], 0}, x[i], &state) == EOSTAB_OK);
        EXPECT(near(state.pressure, wanted.pressure, tolerance) && near(state.energy, wanted.energy, tolerance));
        EXPECT(near(state.entropy, wanted.entropy, tolerance) && near(state.cv, wanted.cv, tolerance));
        EXPECT(state.solid_fraction == (T[i] <= wanted.T_melt));
        EXPECT(near(pressure[i], state.pressure, 1e-12) && near(back[i], T[i], 1e-6));
        crystals += T[i] <= wanted.T_melt;
    }
    EXPECT(crystals > 5 && crystals < POINTS - 5);
}

/* Some pairs have several solutions, so the test is that the closed form meets the targets at the state found. */
static void check_inversions(const eostab_table *table) {
    for (int i = 0; i < POINTS; i++) {
        double rho, T, x[SPECIES], in[3], met[3];
        eostab_state state, found;
        draw(table, i, &rho, &T, x);
        at_point(table, 0, (double[]){rho, T, 0}, x, &state);
        for (int pair = 1; pair < PAIRS; pair++) {
            inputs_of(&state, pair, in);
            EXPECT(at_point(table, pair, in, x, &found) == EOSTAB_OK);
            if (found.solid_fraction > 0 && found.solid_fraction < 1) continue;
            const Exact there = exact(found.rho, found.T, x);
            found.pressure = there.pressure, found.energy = there.energy, found.entropy = there.entropy;
            found.enthalpy = there.energy + there.pressure / found.rho;
            inputs_of(&found, pair, met);
            EXPECT(near(met[0], in[0], 1e-6) && near(met[1], in[1], 1e-6));
        }
    }
}

static void check_melting(const eostab_table *table) {
    const double x[SPECIES] = {0, 0, 0.4, 0.6}, rho = 1e5, T = exact(rho, 1e8, x).T_melt;
    const double latent = LATENT * R * T * (0.4 / 12 + 0.6 / 16);
    double found;
    eostab_state crystal, gap;
    EXPECT(eostab_melting_temperature(table, rho, own(table, x), &found) == EOSTAB_OK && near(found, T, 1e-12));
    at_point(table, 0, (double[]){rho, found, 0}, x, &crystal);
    EXPECT(at_point(table, EOSTAB_RHO_ENERGY, (double[]){rho, crystal.energy + latent / 4, 0}, x, &gap) == EOSTAB_OK);
    EXPECT(near(gap.T, T, 1e-12) && near(gap.solid_fraction, 0.75, 1e-6) && near(gap.latent_heat, latent, 1e-6));
}

static void check_species_calls(const eostab_table *table) {
    for (int i = 0; i < POINTS; i++) {
        double rho, T, x[SPECIES], dP_dX[SPECIES], de_dX[SPECIES];
        draw(table, i, &rho, &T, x);
        EXPECT(eostab_composition_derivatives(table, rho, T, x, dP_dX, de_dX, NULL) == EOSTAB_OK);
        const Exact here = exact(rho, T, x);
        for (int j = 0; j < SPECIES; j++) {
            const double step = 1e-7, before = x[j]; /* a one-sided difference, good to about this share of P and e */
            x[j] += step;
            const Exact there = exact(rho, T, x);
            x[j] = before;
            EXPECT(fabs(dP_dX[j] - (there.pressure - here.pressure) / step) < 1e-5 * here.pressure);
            EXPECT(fabs(de_dX[j] - (there.energy - here.energy) / step) < 1e-5 * here.energy);
        }

        /* At one of the table's nuclides, the average ion is that nuclide. */
        eostab_state state, found;
        const Exact carbon = exact(rho, T, (double[]){0, 0, 1, 0});
        EXPECT(eostab_evaluate_average(table, rho, T, 12, 6, EVERY_EXTRA, &state) == EOSTAB_OK);
        EXPECT(near(state.pressure, carbon.pressure, 1e-6) && near(state.energy, carbon.energy, 1e-6));
        EXPECT(eostab_invert_average(table, EOSTAB_RHO_ENERGY, rho, state.energy, 0, 12, 6, 0, &found) == EOSTAB_OK);
        EXPECT(near(found.T, T, 1e-6));
    }
}

static void check_edges(eostab_table *table) {
    const double x[SPECIES] = {0, 0, 0.4, 0.6};
    const struct {
        int pair, cause, flag;
        double in[3], rho, T; /* and where the policy floor puts it; 0 if it refuses */
    } edges[] = {
        {0, EOSTAB_TOO_COLD, EOSTAB_FLAG_TOO_COLD, {1e6, 1e3}, 1e6, 1e5},
        {0, EOSTAB_TOO_THIN, EOSTAB_FLAG_TOO_THIN, {1, 1e8}, 1e4, 1e8},
        {0, EOSTAB_TOO_HOT, EOSTAB_FLAG_TOO_HOT, {1e6, 1e10}, 0, 0},
        {0, EOSTAB_TOO_DENSE, EOSTAB_FLAG_TOO_DENSE, {1e8, 1e8}, 0, 0},
        {EOSTAB_RHO_ENERGY, EOSTAB_TOO_COLD, EOSTAB_FLAG_TOO_COLD, {1e6, 1e10}, 1e6, 1e5},
        {EOSTAB_RHO_PRESSURE, EOSTAB_TOO_HOT, EOSTAB_FLAG_TOO_HOT, {1e6, 1e30}, 0, 0},
        {EOSTAB_T_PRESSURE, EOSTAB_TOO_THIN, EOSTAB_FLAG_TOO_THIN, {1e8, 1e10}, 1e4, 1e8},
        {EOSTAB_T_PRESSURE, EOSTAB_TOO_DENSE, EOSTAB_FLAG_TOO_DENSE, {1e8, 1e30}, 0, 0},
    };
    eostab_state state;
    for (int policy = EOSTAB_POLICY_ERROR; policy <= EOSTAB_POLICY_FLOOR; policy++) {
        eostab_set_policy(table, policy);
        for (size_t k = 0; k < LENGTH(edges); k++) {
            const int status = at_point(table, edges[k].pair, edges[k].in, x, &state);
            EXPECT(state.cause == edges[k].cause && (state.flags & edges[k].flag));
            if (policy != EOSTAB_POLICY_FLOOR) continue;
            if (edges[k].rho == 0)
                EXPECT(status == edges[k].cause && isnan(state.pressure));
            else
                EXPECT(status == EOSTAB_OK && near(state.pressure, exact(edges[k].rho, edges[k].T, x).pressure, 1e-6));
        }
    }
    /* Too hot is an error even where the state is too thin as well. */
    EXPECT(at_point(table, 0, (double[]){1, 1e10, 0}, x, &state) == EOSTAB_TOO_HOT);

    const double point[] = {1e6, 1e8, 0}, oxygen = exact(1e6, 1e8, (double[]){0, 0, 0, 1}).entropy;
    EXPECT(at_point(table, 0, point, (double[]){0, 0, -1e-3, 0.998}, &state) == EOSTAB_OK);
    EXPECT((state.flags & EOSTAB_FLAG_NORMALIZED) && near(state.entropy, oxygen, 1e-6));
    EXPECT(at_point(table, 0, point, (double[]){0, 0, -0.05, 1.05}, &state) == EOSTAB_INVALID_COMPOSITION);
    EXPECT(at_point(table, 0, point, (double[]){0, 0, 0.5, 0.45}, &state) == EOSTAB_INVALID_COMPOSITION);
    eostab_set_policy(table, EOSTAB_POLICY_ERROR);
}

/* A flag is raised exactly where a trap would fire, and flags work on processors that have no traps. */
#define QUIETLY(call)                                                                                                  \
    (feclearexcept(FE_ALL_EXCEPT), (void)(call),                                                                       \
     expect(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW), "an exception in " #call, __LINE__))

enum { FIRST, SECOND, GUESS, FRACTION, ABAR, ZBAR, PLACES };
enum { BATCH = 15 }; /* a vector of eight, one of four, and three single points */

static void every_call(const eostab_table *table, int pair, double in[PLACES][BATCH]) {
    double x[BATCH][SPECIES] = {{0}}, results[3][BATCH][SPECIES], T;
    static double values[offsetof(eostab_columns, reserved) / sizeof(double *)][BATCH];
    double *columns[LENGTH(values)];
    int32_t flags[BATCH];
    eostab_columns out = {.flags = flags};
    eostab_state s;
    eostab_table *fixed;
    for (size_t q = 0; q < LENGTH(values); q++) columns[q] = values[q];
    memcpy(&out, columns, sizeof columns);
    for (int i = 0; i < BATCH; i++) x[i][2] = in[FRACTION][i], x[i][3] = 0.6;
    const double *a = in[FIRST], *b = in[SECOND], *guess = in[GUESS], *abar = in[ABAR], *zbar = in[ZBAR];
    const double *X = own(table, *x);

    if (pair) {
        QUIETLY(eostab_invert(table, pair, *a, *b, *guess, X, EVERY_EXTRA, &s));
        QUIETLY(eostab_invert_batch(table, pair, BATCH, a, b, guess, X, SPECIES, 1, &out, NULL));
        QUIETLY(eostab_invert_average(table, pair, *a, *b, *guess, *abar, *zbar, EVERY_EXTRA, &s));
        QUIETLY(eostab_invert_average_batch(table, pair, BATCH, a, b, guess, abar, zbar, 1, &out, NULL));
        return;
    }
    QUIETLY(eostab_evaluate(table, *a, *b, X, EVERY_EXTRA, &s));
    QUIETLY(eostab_evaluate_batch(table, BATCH, a, b, X, SPECIES, 1, &out, NULL));
    QUIETLY(eostab_evaluate_batch(table, BATCH, a, b, X, 0, 1, &out, NULL));
    QUIETLY(eostab_evaluate_average(table, *a, *b, *abar, *zbar, EVERY_EXTRA, &s));
    QUIETLY(eostab_evaluate_average_batch(table, BATCH, a, b, abar, zbar, 1, &out, NULL));
    QUIETLY(eostab_composition_derivatives(table, *a, *b, X, results[0][0], results[1][0], results[2][0]));
    QUIETLY(eostab_composition_derivatives_batch(table, BATCH, a, b, X, SPECIES, 1, results[0][0], results[1][0],
                                                 results[2][0], SPECIES, 1, NULL));
    QUIETLY(eostab_melting_temperature(table, *a, X, &T));
    QUIETLY(eostab_melting_temperature_average(table, *a, *abar, *zbar, &T));
    if (x[0][2] == 0.4) return; /* a sound composition is slow to fix, and check_table does that */
    QUIETLY(eostab_fix_composition(table, X, &fixed));
    eostab_free(fixed);
}

static void check_exceptions(eostab_table *table, const char *kind) {
    const double bad[] = {NAN, INFINITY, 0, -1};
    eostab_state state;
    at_point(table, 0, (double[]){1e6, 1e8, 0}, (double[]){0, 0, 0.4, 0.6}, &state);
    for (int policy = EOSTAB_POLICY_ERROR; policy <= EOSTAB_POLICY_FLOOR; policy++)
        for (int pair = 0; pair < PAIRS; pair++)
            for (int place = 0; place < PLACES; place++)
                for (size_t k = 0; k < LENGTH(bad); k++) {
                    /* Policies differ only once a point has failed, so all but one get NaN alone. */
                    if (k > 0 && policy != EOSTAB_POLICY_FLOOR) continue;
                    double sound[PLACES] = {[FRACTION] = 0.4, [ABAR] = 14, [ZBAR] = 7}, in[PLACES][BATCH];
                    inputs_of(&state, pair, sound);
                    for (int p = 0; p < PLACES; p++)
                        for (int i = 0; i < BATCH; i++) in[p][i] = p == place && i % 3 == 0 ? bad[k] : sound[p];
                    snprintf(context, sizeof context, "%s, policy %d, pair %d, input %d = %g", kind, policy, pair,
                             place, bad[k]);
                    eostab_set_policy(table, policy);
                    every_call(table, pair, in);
                }
    eostab_set_policy(table, EOSTAB_POLICY_ERROR);
}

static void check_table(eostab_table *table, const char *kind) {
    for (int level = EOSTAB_PLAIN_C; level <= EOSTAB_AVX512; level++)
        for (int order = EOSTAB_BICUBIC; order <= EOSTAB_BIQUINTIC; order += 2) {
            snprintf(context, sizeof context, "%s, instructions %d, order %d", kind, level, order);
            eostab_limit_instructions(table, level);
            eostab_set_interpolation(table, order);
            check_lookups(table);
        }
    check_inversions(table);
    check_melting(table);
    check_edges(table);
    if (eostab_serves_any_mixture(table)) check_species_calls(table);

    const double x[SPECIES] = {0, 0, 0.4, 0.6};
    eostab_table *fixed;
    eostab_state state;
    QUIETLY(eostab_fix_composition(table, own(table, x), &fixed));
    EXPECT(eostab_evaluate(fixed, 2e6, 3e8, NULL, EOSTAB_NO_EXTRAS, &state) == EOSTAB_OK &&
           near(state.entropy, exact(2e6, 3e8, x).entropy, 1e-6));
    eostab_free(fixed);

    check_exceptions(table, kind);
    eostab_free(table);
}

int main(void) {
    eostab_table *axis_table, *species_table;
    make_tables(&axis_table, &species_table);
    check_table(axis_table, "axis table");
    check_table(species_table, "species table");
    printf("%d checks hold, and %d do not\n", passed, failed);
    return failed != 0;
}
