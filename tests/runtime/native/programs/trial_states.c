/* trial_states TABLE: what a hydro code relies on, with floating-point traps on. The table must be stable throughout,
 * and span 1e4 to 1e9 g/cm^3 and 1e8 to 1e9 K. */
#define _GNU_SOURCE
#include <fenv.h>
#include <float.h>
#include <math.h>

#include "check.h"

#define LENGTH(array) (sizeof(array) / sizeof *(array))
enum { MAX_SPECIES = 8, TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };
enum { LEAN = EOSTAB_WITHOUT_FLAGS | EOSTAB_WITHOUT_ENTROPY };

static const double ODD_FRACTIONS[] = {0,     -0.0,   4.9e-324, -4.9e-324, DBL_MIN, 1e-300, 1e-100, 1e-30,  -1e-30,
                                       -1e-9, -1e-3,  -0.02,    -0.3,      -0.49,   -1,     -50,    -1e300, -DBL_MAX,
                                       1,     1.0001, 3,        99,        1e30,    1e200,  1e300,  DBL_MAX};

static double uniform(void) {
    static uint64_t seed = 1;
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (double)(seed >> 11) / 9007199254740992.0;
}

static size_t below(size_t bound) { return (size_t)(uniform() * (double)bound); }
static double log_uniform(const double *range) { return range[0] * pow(range[1] / range[0], uniform()); }

static int is_charged(const eostab_table *table, int species) {
    int Z;
    CHECK(eostab_species(table, species, &Z, NULL, NULL, NULL) == EOSTAB_OK);
    return Z > 0;
}

/* A mixture with about a third of its fractions replaced. Returns whether it is plainly not a composition. */
static int draw_trial(const eostab_table *table, double *x) {
    const int count = eostab_species_count(table);
    double sum = 0, least = 0;
    for (int j = 0; j < count; j++) sum += x[j] = uniform();
    for (int j = 0; j < count; j++) x[j] = below(3) ? x[j] / sum : ODD_FRACTIONS[below(LENGTH(ODD_FRACTIONS))];
    sum = 0;
    for (int j = 0; j < count; j++) sum += fmin(fmax(x[j], -9), 9), least = fmin(least, x[j]);
    return least < -1e-6 || fabs(sum - 1) > 1e-3;
}

/* Under this share of the largest fraction, charged matter may count as none. */
static int has_charged_matter(const eostab_table *table, const double *x) {
    double charged = 0, largest = 0;
    for (int j = 0; j < eostab_species_count(table); j++) {
        largest = fmax(largest, x[j]);
        if (is_charged(table, j)) charged = fmax(charged, x[j]);
    }
    return charged >= DBL_MIN && charged > 1e-90 * largest;
}

static void is_usable(const eostab_state *state, int is_mended) {
    CHECK(isfinite(state->pressure) && isfinite(state->energy) && isfinite(state->sound_speed));
    CHECK(state->pressure > 0 && state->cv > 0 && state->dP_drho > 0);
    CHECK(!is_mended || (state->flags & EOSTAB_FLAG_NORMALIZED));
}

static void any_finite_fractions_give_a_stable_state(const eostab_table *table) {
    double rho_range[2], T_range[2], x[MAX_SPECIES], by_x[3][MAX_SPECIES];
    CHECK(eostab_limits(table, &rho_range[0], &rho_range[1], &T_range[0], &T_range[1]) == EOSTAB_OK);
    for (int k = 0; k < 1500; k++) {
        const int is_mended = draw_trial(table, x), extras = below(2) ? LEAN : EOSTAB_WITH_ELECTRONS;
        const double rho = log_uniform(rho_range), T = log_uniform(T_range);
        eostab_state state, back;
        const int status = eostab_evaluate(table, rho, T, x, extras, &state);
        if (status == EOSTAB_INVALID_COMPOSITION && !has_charged_matter(table, x)) continue;
        CHECK(status == EOSTAB_OK);
        is_usable(&state, is_mended);
        CHECK(eostab_invert(table, EOSTAB_RHO_ENERGY, rho, state.energy, below(2) ? T : 0, x, extras, &back) ==
              EOSTAB_OK);
        is_usable(&back, is_mended);
        CHECK(fabs(back.energy - state.energy) <= 1e-12 * (fabs(state.energy) + state.pressure / rho));

        double pressure;
        const eostab_columns out = {.pressure = &pressure};
        CHECK(eostab_evaluate_batch(table, 1, &rho, &T, x, 0, 1, &out, NULL) == EOSTAB_OK);
        CHECK(fabs(pressure / state.pressure - 1) < 1e-10);
        if (!eostab_serves_any_mixture(table) || k % 4) continue;
        CHECK(eostab_composition_derivatives(table, rho, T, x, by_x[0], by_x[1], by_x[2]) == EOSTAB_OK);
        for (int j = 0; j < eostab_species_count(table); j++) CHECK(isfinite(by_x[0][j]) && isfinite(by_x[1][j]));
    }
}

/* One fraction goes from 0.02 to -0.02 in even steps, and another makes up for it. Clipping would change the slope
 * by about its own size within a step, which is 1e-3. */
static void has_no_kink(const eostab_table *table, double rho, double T, int vanishing) {
    enum { STEPS = 40 };
    const int count = eostab_species_count(table);
    double x[MAX_SPECIES], values[2][STEPS + 1];
    for (int k = 0; k <= STEPS; k++) {
        eostab_state state;
        for (int j = 0; j < count; j++) x[j] = 1.0 / (count - 1);
        x[vanishing] = 0.02 - 0.04 * k / STEPS;
        x[(vanishing + 1) % count] -= x[vanishing];
        CHECK(eostab_evaluate(table, rho, T, x, LEAN, &state) == EOSTAB_OK);
        values[0][k] = state.pressure, values[1][k] = state.energy;
    }
    for (int q = 0; q < 2; q++) {
        const double *f = values[q], first_step = fabs(f[1] - f[0]);
        for (int k = 1; k < STEPS; k++) CHECK(fabs(f[k + 1] - 2 * f[k] + f[k - 1]) < 0.1 * first_step);
    }
}

/* Radiation makes h fall with rho on an isotherm, and degeneracy makes it rise again. So each h has two densities. */
static void the_state_chooses_the_root(const eostab_table *table) {
    const double T = 1e9, thin = 4e4;
    double x[MAX_SPECIES];
    eostab_state given, densest;
    for (int j = 0; j < eostab_species_count(table); j++) x[j] = 1.0 / eostab_species_count(table);
    CHECK(eostab_evaluate(table, thin, T, x, 0, &given) == EOSTAB_OK);
    CHECK(eostab_invert(table, EOSTAB_T_ENTHALPY, T, given.enthalpy, thin, x, 0, &densest) == EOSTAB_OK);
    CHECK(densest.rho > 10 * thin && fabs(densest.enthalpy / given.enthalpy - 1) < 1e-12);
    for (int side = 0; side < 2; side++) {
        const double root = side ? densest.rho : thin;
        for (double factor = 0.4; factor < 2.5; factor *= 1.3) {
            eostab_state state = {.rho = factor * root};
            CHECK(eostab_invert(table, EOSTAB_T_ENTHALPY, T, given.enthalpy, 0, x, EOSTAB_FROM_STATE, &state) ==
                  EOSTAB_OK);
            CHECK(fabs(state.rho / root - 1) < 1e-10 && fabs(state.enthalpy / given.enthalpy - 1) < 1e-12);
        }
    }
}

/* A host's state may hold anything before its first call. */
static void a_useless_state_still_gives_a_solution(const eostab_table *table) {
    static const double USELESS[] = {0, -1, NAN, INFINITY, 4.9e-324, DBL_MAX, 1e6};
    double x[MAX_SPECIES];
    eostab_state s;
    for (int j = 0; j < eostab_species_count(table); j++) x[j] = 1.0 / eostab_species_count(table);
    CHECK(eostab_evaluate(table, 1e7, 1e8, x, 0, &s) == EOSTAB_OK);
    const struct {
        int pair;
        double first, second;
    } calls[] = {{EOSTAB_RHO_ENERGY, s.rho, s.energy},
                 {EOSTAB_T_PRESSURE, s.T, s.pressure},
                 {EOSTAB_T_ENTHALPY, s.T, s.enthalpy},
                 {EOSTAB_T_ENTROPY, s.T, s.entropy},
                 {EOSTAB_PRESSURE_ENTROPY, s.pressure, s.entropy},
                 {EOSTAB_PRESSURE_ENTHALPY, s.pressure, s.enthalpy}};
    for (size_t c = 0; c < LENGTH(calls); c++) {
        for (size_t k = 0; k < LENGTH(USELESS) * LENGTH(USELESS); k++) {
            eostab_state state = {.rho = USELESS[k % LENGTH(USELESS)], .T = USELESS[k / LENGTH(USELESS)]};
            CHECK(eostab_invert(table, calls[c].pair, calls[c].first, calls[c].second, 0, x, EOSTAB_FROM_STATE,
                                &state) == EOSTAB_OK);
            CHECK(fabs(state.rho / s.rho - 1) < 1e-9 && fabs(state.T / s.T - 1) < 1e-8);
        }
    }
}

int main(int argc, char **argv) {
    eostab_table *table;
    CHECK(argc == 2 && eostab_open(argv[1], &table, NULL, 0) == EOSTAB_OK);
    CHECK(eostab_species_count(table) <= MAX_SPECIES && eostab_set_policy(table, EOSTAB_POLICY_TOLERANT) == EOSTAB_OK);
    feclearexcept(TRAPS);
#ifdef __GLIBC__
    feenableexcept(TRAPS);
#endif
    for (int instructions = EOSTAB_PLAIN_C; instructions <= EOSTAB_AVX2; instructions++) {
        CHECK(eostab_limit_instructions(table, instructions) == EOSTAB_OK);
        any_finite_fractions_give_a_stable_state(table);
        the_state_chooses_the_root(table);
        a_useless_state_still_gives_a_solution(table);
        for (int j = 0; eostab_serves_any_mixture(table) && j < eostab_species_count(table); j++) {
            has_no_kink(table, 1e3, 1e8, j); /* a gas */
            has_no_kink(table, 1e8, 3e8, j); /* a degenerate liquid */
            /* A cold crystal. Negative neutrons would outweigh its c_V, so they are clipped. */
            if (is_charged(table, j)) has_no_kink(table, 1e8, 1e5, j);
        }
    }
    CHECK(!fetestexcept(TRAPS)); /* for a processor that cannot trap */
    eostab_free(table);
    return 0;
}
