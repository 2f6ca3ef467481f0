/* hostile input TABLE:  the worst numbers and pointers, on a sound table.
 * hostile open PATH...:  opens each, and prints its status and message.
 * hostile files PATH...: the same, and what opens must then bear being used. */
#include <float.h>
#include <limits.h>
#include <math.h>

#include "check.h"

#define LENGTH(array) (sizeof(array) / sizeof *(array))
enum { MAX_SPECIES = 8, LONGEST_BATCH = 37 };
enum { REFUSED = EOSTAB_FLAG_OUT_OF_RANGE | EOSTAB_FLAG_NO_SOLUTION | EOSTAB_FLAG_INVALID_INPUT };

static const double AWKWARD[] = {NAN,   -NAN,  INFINITY, -INFINITY, 0,    -0.0, 4.9e-324, DBL_MIN, DBL_MAX, -DBL_MAX,
                                 1e300, 1e-300, -1,      1,         1e-17, 2,   1e40,     -1e17};
/* For each pair, the places in a state of its two quantities. */
static const int GIVEN[][2] = {{0, 1}, {0, 4}, {0, 3}, {0, 5}, {0, 6}, {1, 3}, {1, 6}, {3, 5}, {3, 6}, {1, 4}, {1, 5}};

static size_t below(size_t bound) {
    static uint64_t seed = 1;
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (size_t)(seed >> 33) % bound;
}

static double on_or_between(double low, double high) {
    size_t choice = below(6);
    return choice == 0 ? low : choice == 1 ? high : low + (high - low) * (double)below(1000) / 1000;
}

/* Leaves most values alone, so that good and bad points share a vector. */
static double spoil(double value) {
    switch (below(16)) {
    case 0:
    case 1: return AWKWARD[below(LENGTH(AWKWARD))];
    case 2: return nextafter(value, INFINITY);
    case 3: return nextafter(value, -INFINITY);
    case 4: return value * pow(10, (double)below(13) - 6);
    default: return value;
    }
}

static void draw_composition(const eostab_table *table, Form form, double *x) {
    const int last = eostab_species_count(table) - 1, any = eostab_serves_any_mixture(table);
    double least, greatest;
    if (form == AVERAGE) {
        x[1] = on_or_between(0.5, 30);
        x[0] = x[1] * on_or_between(1, 3);
        return;
    }
    CHECK(eostab_species(table, last, NULL, NULL, &least, &greatest) == EOSTAB_OK);
    x[last] = last == 0 && !any ? on_or_between(least, greatest) : 1; /* a lone species may stand for Y_e */
    for (int j = 0; j < last; j++) {
        CHECK(eostab_species(table, j, NULL, NULL, &least, &greatest) == EOSTAB_OK);
        x[j] = any ? on_or_between(0, x[last]) * (below(3) ? 1 : 1e-30) : on_or_between(least, greatest);
        x[last] -= x[j];
    }
}

static void draw_point(const eostab_table *table, int pair, Form form, double *first, double *second, double *x) {
    double rho[2], T[2], melting, values[QUANTITIES];
    eostab_state state;
    draw_composition(table, form, x);
    CHECK(eostab_limits(table, &rho[0], &rho[1], &T[0], &T[1]) == EOSTAB_OK);
    double density = exp(on_or_between(log(rho[0]), log(rho[1])));
    double temperature = exp(on_or_between(log(T[0]), log(T[1])));
    int status = form == AVERAGE ? eostab_melting_temperature_average(table, density, x[0], x[1], &melting)
                                 : eostab_melting_temperature(table, density, x, &melting);
    if (status == EOSTAB_OK && below(5) == 0) temperature = melting;
    at_point(table, 0, density, temperature, 0, x, form, &state);
    memcpy(values, &state, sizeof values);
    *first = spoil(values[GIVEN[pair][0]]);
    *second = spoil(values[GIVEN[pair][1]]);
    size_t place = below(form == AVERAGE ? 2 : (size_t)eostab_species_count(table));
    if (below(3) == 0) x[place] = spoil(x[place]);
    if (below(10) == 0) x[place] -= EOSTAB_FLOOR_TOLERANCE / 2;
}

static void never_a_silent_number(int policy, int status, double first, double second, const eostab_state *state) {
    const int floors = policy == EOSTAB_POLICY_FLOOR || policy == EOSTAB_POLICY_TOLERANT;
    int refused = state->flags & REFUSED, clamped = state->flags & EOSTAB_FLAG_CLAMPED;
    CHECK(status >= EOSTAB_OK && status <= (floors ? EOSTAB_TOO_DENSE : EOSTAB_INVALID_INPUT));
    CHECK((state->cause != EOSTAB_OK) == (refused != 0));
    CHECK(isfinite(first) && isfinite(second) ? 1 : state->flags & EOSTAB_FLAG_INVALID_INPUT);
    CHECK(!clamped || (refused && (policy == EOSTAB_POLICY_CLAMP || floors)));
    if (floors && (state->flags & (EOSTAB_FLAG_TOO_HOT | EOSTAB_FLAG_TOO_DENSE)))
        CHECK(status != EOSTAB_OK);
    CHECK((status != EOSTAB_OK) == (refused && !clamped && policy != EOSTAB_POLICY_NAN));
    if (refused && !clamped)
        CHECK(isnan(state->pressure) && isnan(state->energy) && isnan(state->cv));
    else
        CHECK(isfinite(state->pressure) && isfinite(state->energy) && isfinite(state->cv) && state->rho > 0 &&
              state->T > 0);
}

/* A point has derivatives just where it has a lookup, and the batch agrees. */
static void derivatives(const eostab_table *table, size_t n, const double *rho, const double *T, const double *x,
                        size_t stride, int sound) {
    const size_t species = (size_t)eostab_species_count(table);
    double *dP = allocate(n * species, 8), *dF = allocate(n * species, 8), *alone = allocate(species, 8);
    eostab_composition_derivatives_batch(table, n, rho, T, x, stride, 1, dP, NULL, dF, 1, n, NULL);
    for (size_t i = 0; i < n; i++) {
        eostab_state state;
        int status = eostab_composition_derivatives(table, rho[i], T[i], x + i * stride, alone, NULL, NULL);
        if (!sound) continue;
        CHECK(status == eostab_evaluate(table, rho[i], T[i], x + i * stride, EOSTAB_NO_EXTRAS, &state));
        for (size_t j = 0; j < species; j++)
            CHECK(isnan(state.pressure) ? isnan(alone[j]) && isnan(dP[j * n + i])
                                        : isfinite(alone[j]) && alone[j] == dP[j * n + i] && !isnan(dF[j * n + i]));
    }
    free(dP), free(dF), free(alone);
}

/* Each array has exactly its size, so that AddressSanitizer sees a vector that runs past the end. */
static void one_batch(const eostab_table *table, int pair, size_t n, int sound) {
    const Form form = eostab_serves_any_mixture(table) && below(3) == 0 ? AVERAGE : FRACTIONS;
    size_t species = form == AVERAGE ? 2 : (size_t)eostab_species_count(table), failed, first_failed = n;
    size_t stride = below(4) ? species : 0;
    double *first = allocate(n, 8), *second = allocate(n, 8), *guess = allocate(n, 8);
    double *x = allocate(stride && n ? n * species : species, 8), *values = allocate(n * QUANTITIES, 8);
    int32_t *flags = allocate(n, 4);
    eostab_columns out = columns_in(values, flags, n);
    for (size_t i = 0; i < n; i++) {
        draw_point(table, pair, form, first + i, second + i, x + i * stride);
        guess[i] = spoil(1e7);
    }
    int status = in_batch(table, pair, n, first, second, guess, x, stride, form, &out, &failed);
    for (size_t i = 0; i < n; i++) {
        eostab_state state;
        int own = at_point(table, pair, first[i], second[i], guess[i], x + i * stride, form, &state);
        eostab_nuclei nuclei;
        const int of_nuclei = eostab_equilibrium(table, first[i], second[i], x + i * stride, &nuclei);
        if (!sound) continue;
        if (!pair && of_nuclei != EOSTAB_NOT_IN_TABLE)
            CHECK(of_nuclei == own && !isnan(nuclei.heavy_fraction) == !isnan(state.pressure));
        never_a_silent_number(eostab_get_policy(table), own, first[i], second[i], &state);
        CHECK(state.flags == flags[i]);
        CHECK(isnan(state.pressure) ? isnan(out.pressure[i]) : fabs(out.rho[i] / state.rho - 1) < 1e-6);
        if (own != EOSTAB_OK && first_failed == n) {
            first_failed = i;
            CHECK(own == status);
        }
    }
    CHECK(!sound || failed == first_failed);
    if (!pair && form == FRACTIONS && eostab_serves_any_mixture(table))
        derivatives(table, n, first, second, x, stride, sound);
    free(first), free(second), free(guess), free(x), free(values), free(flags);
}

static void exercise(eostab_table *table, int batches, int sound) {
    CHECK(eostab_species_count(table) <= MAX_SPECIES);
    for (int k = 0; k < batches; k++) {
        CHECK(eostab_set_policy(table, (int)below(5)) == EOSTAB_OK);
        CHECK(eostab_set_interpolation(table, below(2) ? EOSTAB_BICUBIC : EOSTAB_BIQUINTIC) == EOSTAB_OK);
        CHECK(eostab_limit_instructions(table, (int)below(3)) == EOSTAB_OK);
        one_batch(table, k % (int)LENGTH(GIVEN), below(LONGEST_BATCH + 1), sound);
    }
}

static void fixed_compositions(const eostab_table *table, int tries, int sound) {
    for (int k = 0; k < tries; k++) {
        double first, second, x[MAX_SPECIES];
        eostab_table *fixed;
        draw_point(table, 0, FRACTIONS, &first, &second, x);
        eostab_melting_temperature(table, first, x, &second);
        int status = eostab_fix_composition(table, x, &fixed);
        CHECK((status == EOSTAB_OK) == (fixed != NULL));
        if (fixed && k < 3) exercise(fixed, LENGTH(GIVEN), sound);
        eostab_free(fixed);
    }
}

static void bad_arguments(eostab_table *table, const char *path) {
    double v = 1e7, x[MAX_SPECIES] = {1};
    eostab_state state;
    eostab_columns out = {0};
    eostab_data data = {.size = sizeof data};
    eostab_electron_data electrons = {.size = sizeof electrons};
    eostab_ion_data ions = {.size = sizeof ions};
    eostab_table *made = table;
    const int statuses[] = {
        eostab_open(NULL, &made, NULL, 99),
        eostab_open(path, NULL, NULL, 0),
        eostab_create(NULL, &made, NULL),
        eostab_create(&data, &made, NULL),
        eostab_create(&data, NULL, NULL),
        eostab_adopt(NULL, NULL, NULL, &made, NULL),
        eostab_create_groups(NULL, NULL, NULL, &made, NULL),
        eostab_create_groups(&data, &electrons, &ions, &made, NULL),
        eostab_adopt_groups(&data, NULL, &ions, NULL, NULL, &made, NULL),
        eostab_adopt_groups(&data, &electrons, NULL, NULL, NULL, NULL, NULL),
        eostab_fix_composition(NULL, x, &made),
        eostab_fix_composition(table, x, NULL),
        eostab_set_interpolation(NULL, EOSTAB_BICUBIC),
        eostab_set_interpolation(table, 4),
        eostab_set_policy(NULL, EOSTAB_POLICY_NAN),
        eostab_set_policy(table, INT_MIN),
        eostab_limit_instructions(NULL, EOSTAB_AVX2),
        eostab_limit_instructions(table, -1),
        eostab_species(NULL, 0, NULL, NULL, NULL, NULL),
        eostab_species(table, -1, NULL, NULL, NULL, NULL),
        eostab_species(table, INT_MAX, NULL, NULL, NULL, NULL),
        eostab_limits(NULL, NULL, NULL, NULL, NULL),
        eostab_melting_temperature(NULL, v, x, &v),
        eostab_evaluate(NULL, v, v, x, 0, &state),
        eostab_evaluate(table, v, v, x, 0, NULL),
        eostab_evaluate(table, v, v, x, -1, &state),
        eostab_invert(NULL, EOSTAB_RHO_ENERGY, v, v, 0, x, 0, &state),
        eostab_invert(table, EOSTAB_RHO_ENERGY, v, v, 0, x, 0, NULL),
        eostab_invert(table, 0, v, v, 0, x, 0, &state),
        eostab_invert(table, INT_MAX, v, v, 0, x, 0, &state),
        eostab_evaluate_batch(NULL, 1, &v, &v, x, 0, 1, &out, NULL),
        eostab_evaluate_batch(table, 1, NULL, &v, x, 0, 1, &out, NULL),
        eostab_evaluate_batch(table, 1, &v, NULL, x, 0, 1, &out, NULL),
        eostab_evaluate_batch(table, 1, &v, &v, x, 0, 1, NULL, NULL),
        eostab_invert_batch(table, 11, 1, &v, &v, NULL, x, 0, 1, &out, NULL),
        eostab_invert_batch(table, EOSTAB_RHO_ENERGY, 1, NULL, NULL, NULL, x, 0, 1, &out, NULL),
    };
    for (size_t k = 0; k < LENGTH(statuses); k++) CHECK(statuses[k] == EOSTAB_BAD_ARGUMENT);
    CHECK(made == NULL);
    CHECK(eostab_evaluate_batch(table, 0, NULL, NULL, NULL, 0, 0, &out, NULL) == EOSTAB_OK);
    CHECK(eostab_get_interpolation(NULL) == -1 && eostab_get_policy(NULL) == -1 && eostab_get_instructions(NULL) == -1);
    CHECK(eostab_species_count(NULL) == -1 && eostab_species_index(NULL, 6, 12) == -1);
    CHECK(*eostab_message(INT_MIN) && *eostab_message(INT_MAX));
    eostab_melting_temperature(table, v, x, NULL);
    eostab_melting_temperature(table, v, NULL, &v);
    eostab_evaluate(table, v, v, NULL, 0, &state);
    for (size_t size = 0; size < 4; size++) {
        char *message = allocate(size, 1);
        CHECK(eostab_open("no such file", &made, message, size) == EOSTAB_UNREADABLE_FILE);
        CHECK(size == 0 || strlen(message) == size - 1);
        free(message);
    }
}

/* On an axis table, a sound call of these is refused, and writes nothing. */
static void species_calls(const eostab_table *table) {
    double v = 1e7, abar = 12, zbar = 6, x[MAX_SPECIES] = {1}, results[MAX_SPECIES] = {0};
    eostab_state state;
    eostab_columns out = {.pressure = results};
    const int for_species[] = {
        eostab_composition_derivatives(table, v, v, x, results, NULL, NULL),
        eostab_composition_derivatives_batch(table, 1, &v, &v, x, 0, 1, NULL, results, NULL, 0, 1, NULL),
        eostab_evaluate_average(table, v, v, abar, zbar, 0, &state),
        eostab_invert_average(table, EOSTAB_RHO_ENERGY, v, v, 0, abar, zbar, 0, &state),
        eostab_evaluate_average_batch(table, 1, &v, &v, &abar, &zbar, 0, &out, NULL),
        eostab_invert_average_batch(table, EOSTAB_RHO_ENERGY, 1, &v, &v, NULL, &abar, &zbar, 0, &out, NULL),
        eostab_melting_temperature_average(table, v, abar, zbar, results),
    };
    for (size_t k = 0; k < LENGTH(for_species); k++)
        CHECK((for_species[k] == EOSTAB_NOT_IN_TABLE) == !eostab_serves_any_mixture(table));
    CHECK(eostab_serves_any_mixture(NULL) == -1 && eostab_has_electrons(NULL) == -1);
    if (!eostab_serves_any_mixture(table)) {
        CHECK(results[0] == 0);
        return;
    }
    const int statuses[] = {
        eostab_evaluate(table, v, v, NULL, 0, &state),
        eostab_composition_derivatives(NULL, v, v, x, results, NULL, NULL),
        eostab_composition_derivatives(table, v, v, NULL, results, NULL, NULL),
        eostab_composition_derivatives_batch(NULL, 1, &v, &v, x, 0, 1, results, NULL, NULL, 0, 1, NULL),
        eostab_composition_derivatives_batch(table, 1, NULL, &v, x, 0, 1, results, NULL, NULL, 0, 1, NULL),
        eostab_composition_derivatives_batch(table, 1, &v, &v, NULL, 0, 1, results, NULL, NULL, 0, 1, NULL),
        eostab_evaluate_average(NULL, v, v, abar, zbar, 0, &state),
        eostab_evaluate_average(table, v, v, abar, zbar, 0, NULL),
        eostab_evaluate_average(table, v, v, abar, zbar, 1 << 30, &state),
        eostab_invert_average(table, 0, v, v, 0, abar, zbar, 0, &state),
        eostab_evaluate_average_batch(table, 1, &v, &v, NULL, &zbar, 0, &out, NULL),
        eostab_evaluate_average_batch(table, 1, &v, &v, &abar, NULL, 0, &out, NULL),
        eostab_evaluate_average_batch(table, 1, &v, &v, &abar, &zbar, 0, NULL, NULL),
        eostab_invert_average_batch(table, 11, 1, &v, &v, NULL, &abar, &zbar, 0, &out, NULL),
        eostab_melting_temperature_average(NULL, v, abar, zbar, results),
    };
    for (size_t k = 0; k < LENGTH(statuses); k++) CHECK(statuses[k] == EOSTAB_BAD_ARGUMENT);
    eostab_melting_temperature_average(table, v, abar, zbar, NULL);
}

/* A block works wherever its bytes are copied to, once the table and the first block are gone. */
static void moved_block(const char *path) {
    eostab_table *table, *moved;
    eostab_state before, after;
    double rho[2], T[2], x[MAX_SPECIES];
    CHECK(eostab_open(path, &table, NULL, 0) == EOSTAB_OK);
    CHECK(eostab_set_policy(table, EOSTAB_POLICY_CLAMP) == EOSTAB_OK);
    const size_t size = eostab_block_size(table);
    char *sent = allocate(size, 1), *received = allocate(size, 1);
    CHECK(eostab_block_size(NULL) == 0 && eostab_pack(NULL, sent, size) == EOSTAB_BAD_ARGUMENT);
    CHECK(eostab_pack(table, NULL, size) == EOSTAB_BAD_ARGUMENT && eostab_pack(table, sent, size - 1) != EOSTAB_OK);
    CHECK(eostab_unpack(received, size, &moved) == EOSTAB_NOT_A_TABLE && !moved);
    CHECK(eostab_pack(table, sent, size) == EOSTAB_OK);
    draw_composition(table, FRACTIONS, x);
    eostab_limits(table, &rho[0], &rho[1], &T[0], &T[1]);
    at_point(table, 0, rho[1] / 3, T[1] / 3, 0, x, FRACTIONS, &before);
    memcpy(received, sent, size);
    eostab_free(table), free(sent);

    CHECK(eostab_unpack(received, size - 1, &moved) == EOSTAB_DAMAGED_TABLE);
    CHECK(eostab_unpack(received, 8, &moved) == EOSTAB_NOT_A_TABLE);
    CHECK(eostab_unpack(received + 1, size - 1, &moved) == EOSTAB_BAD_ARGUMENT);
    CHECK(eostab_unpack(received, size, NULL) == EOSTAB_BAD_ARGUMENT);
    CHECK(eostab_unpack(received, size, &moved) == EOSTAB_OK && eostab_get_policy(moved) == EOSTAB_POLICY_CLAMP);
    at_point(moved, 0, rho[1] / 3, T[1] / 3, 0, x, FRACTIONS, &after);
    CHECK(after.pressure == before.pressure && after.eta == before.eta && after.flags == before.flags);
    exercise(moved, LENGTH(GIVEN), 1);
    fixed_compositions(moved, 1, 1);
    eostab_free(moved), free(received);
}

int main(int argc, char **argv) {
    int sound = argc > 1 && strcmp(argv[1], "input") == 0;
    for (int k = 2; k < argc; k++) {
        char message[EOSTAB_MESSAGE_SIZE];
        eostab_table *table;
        int status = eostab_open(argv[k], &table, message, sizeof message);
        printf("%d %s\n", status, message);
        fflush(stdout);
        CHECK((status == EOSTAB_OK) == (table != NULL));
        if (!table) continue;
        if (sound) bad_arguments(table, argv[k]), species_calls(table), moved_block(argv[k]);
        if (strcmp(argv[1], "open") != 0) {
            exercise(table, sound ? 200 : LENGTH(GIVEN), sound);
            /* Fixing a composition builds a whole table, which is slow under the sanitizers. */
            fixed_compositions(table, sound ? 10 : k % 3 == 0, sound);
        }
        eostab_free(table);
    }
    return 0;
}
