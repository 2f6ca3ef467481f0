/* hostile input TABLE:  the worst numbers and pointers, on a sound table.
 * hostile files PATH...: opens each and prints its status and message; what opens must then bear being used. */
#include <float.h>
#include <limits.h>
#include <math.h>
#include <string.h>

#include "check.h"

#define LENGTH(array) (sizeof(array) / sizeof *(array))
enum { MAX_SPECIES = 8, LONGEST_BATCH = 37 };
enum { REFUSED = EOSTAB_FLAG_OUT_OF_RANGE | EOSTAB_FLAG_NO_SOLUTION | EOSTAB_FLAG_INVALID_INPUT };

static const double AWKWARD[] = {NAN,   -NAN,  INFINITY, -INFINITY, 0,    -0.0, 4.9e-324, DBL_MIN, DBL_MAX, -DBL_MAX,
                                 1e300, 1e-300, -1,      1,         1e-17, 2,   1e40,     -1e17};
/* For each pair, the places in a state of its two quantities. */
static const int GIVEN[][2] = {{0, 1}, {0, 4}, {0, 3}, {0, 5}, {0, 6}, {1, 3}, {1, 6}, {3, 5}, {3, 6}};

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

static void draw_point(const eostab_table *table, int pair, double *first, double *second, double *x) {
    int last = eostab_species_count(table) - 1;
    double rho[2], T[2], least, greatest, melting, values[QUANTITIES];
    eostab_state state;
    x[last] = 1;
    for (int j = 0; j < last; j++) {
        CHECK(eostab_species(table, j, NULL, NULL, &least, &greatest) == EOSTAB_OK);
        x[last] -= x[j] = on_or_between(least, greatest);
    }
    CHECK(eostab_limits(table, &rho[0], &rho[1], &T[0], &T[1]) == EOSTAB_OK);
    double density = exp(on_or_between(log(rho[0]), log(rho[1]))), temperature = exp(on_or_between(log(T[0]), log(T[1])));
    if (below(5) == 0 && eostab_melting_temperature(table, density, x, &melting) == EOSTAB_OK) temperature = melting;
    at_point(table, 0, density, temperature, 0, x, &state);
    memcpy(values, &state, sizeof values);
    *first = spoil(values[GIVEN[pair][0]]);
    *second = spoil(values[GIVEN[pair][1]]);
    if (below(3) == 0) last = (int)below((size_t)last + 1), x[last] = spoil(x[last]);
}

static void never_a_silent_number(int policy, int status, double first, double second, const eostab_state *state) {
    int refused = state->flags & REFUSED, clamped = state->flags & EOSTAB_FLAG_CLAMPED;
    CHECK(status >= EOSTAB_OK && status <= EOSTAB_INVALID_INPUT);
    CHECK(isfinite(first) && isfinite(second) ? 1 : state->flags & EOSTAB_FLAG_INVALID_INPUT);
    CHECK(!clamped || (refused && policy == EOSTAB_POLICY_CLAMP));
    CHECK((status != EOSTAB_OK) == (refused && !clamped && policy != EOSTAB_POLICY_NAN));
    if (refused && !clamped)
        CHECK(isnan(state->pressure) && isnan(state->energy) && isnan(state->cv));
    else
        CHECK(isfinite(state->pressure) && isfinite(state->energy) && isfinite(state->cv) && state->rho > 0 && state->T > 0);
}

/* Each array has exactly its size, so that AddressSanitizer sees a vector that runs past the end. */
static void one_batch(const eostab_table *table, int pair, size_t n, int sound) {
    size_t species = (size_t)eostab_species_count(table), failed, first_failed = n;
    size_t stride = below(4) ? species : 0;
    double *first = allocate(n, 8), *second = allocate(n, 8), *guess = allocate(n, 8);
    double *x = allocate(stride ? n * species : species, 8), *values = allocate(n * QUANTITIES, 8);
    int32_t *flags = allocate(n, 4);
    eostab_columns out = columns_in(values, flags, n);
    for (size_t i = 0; i < n; i++) {
        draw_point(table, pair, first + i, second + i, x + i * stride);
        guess[i] = spoil(1e7);
    }
    int status = pair ? eostab_invert_batch(table, pair, n, first, second, guess, x, stride, 1, &out, &failed)
                      : eostab_evaluate_batch(table, n, first, second, x, stride, 1, &out, &failed);
    for (size_t i = 0; i < n; i++) {
        eostab_state state;
        int own = at_point(table, pair, first[i], second[i], guess[i], x + i * stride, &state);
        if (!sound) continue;
        never_a_silent_number(eostab_get_policy(table), own, first[i], second[i], &state);
        CHECK(state.flags == flags[i]);
        CHECK(isnan(state.pressure) ? isnan(out.pressure[i]) : fabs(out.rho[i] / state.rho - 1) < 1e-6);
        if (own != EOSTAB_OK && first_failed == n) {
            first_failed = i;
            CHECK(own == status);
        }
    }
    CHECK(!sound || failed == first_failed);
    free(first), free(second), free(guess), free(x), free(values), free(flags);
}

static void exercise(eostab_table *table, int batches, int sound) {
    CHECK(eostab_species_count(table) <= MAX_SPECIES);
    for (int k = 0; k < batches; k++) {
        CHECK(eostab_set_policy(table, (int)below(3)) == EOSTAB_OK);
        CHECK(eostab_set_interpolation(table, below(2) ? EOSTAB_BICUBIC : EOSTAB_BIQUINTIC) == EOSTAB_OK);
        CHECK(eostab_limit_instructions(table, (int)below(3)) == EOSTAB_OK);
        one_batch(table, k % (int)LENGTH(GIVEN), below(LONGEST_BATCH + 1), sound);
    }
}

static void fixed_compositions(const eostab_table *table, int tries, int sound) {
    for (int k = 0; k < tries; k++) {
        double first, second, x[MAX_SPECIES];
        eostab_table *fixed;
        draw_point(table, 0, &first, &second, x);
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
    eostab_table *made = table;
    const int statuses[] = {
        eostab_open(NULL, &made, NULL, 99),
        eostab_open(path, NULL, NULL, 0),
        eostab_create(NULL, &made, NULL),
        eostab_create(&data, &made, NULL),
        eostab_create(&data, NULL, NULL),
        eostab_adopt(NULL, NULL, NULL, &made, NULL),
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
        eostab_invert_batch(table, 9, 1, &v, &v, NULL, x, 0, 1, &out, NULL),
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
        if (sound) bad_arguments(table, argv[k]);
        exercise(table, sound ? 270 : LENGTH(GIVEN), sound);
        fixed_compositions(table, sound ? 30 : 1, sound);
        eostab_free(table);
    }
    return 0;
}
