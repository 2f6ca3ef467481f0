/* lookup TABLE ORDER POLICY COUNT FORM [trap]: reads points.bin and writes states.bin, as
 * test_c_and_fortran.py describes. FORM is 1 for the average ion, and 0 for mass fractions. */
#define _GNU_SOURCE
#include <fenv.h>

#include "check.h"

enum { DERIVATIVES = -1, NUCLEI = -2 };

static eostab_table *table;
static size_t n, width;
static FILE *states;

static double *read_doubles(FILE *file, size_t count) {
    double *values = allocate(count, sizeof *values);
    CHECK(fread(values, sizeof *values, count, file) == count);
    return values;
}

static void write_states(int pair, const double *first, const double *second, const double *x, Form form) {
    double *values = allocate((QUANTITIES + 1) * n, sizeof *values);
    int32_t *flags = allocate(n, sizeof *flags);
    eostab_columns out = columns_in(values, flags, n);
    const int widest = getenv("EOSTAB_INSTRUCTIONS") ? EOSTAB_PLAIN_C : EOSTAB_AVX512;
    CHECK(eostab_limit_instructions(table, widest) == EOSTAB_OK);
    for (size_t i = 0; i < n; i++) {
        eostab_state state;
        double row[QUANTITIES];
        CHECK(at_point(table, pair, first[i], second[i], 0, x + i * width, form, &state) == EOSTAB_OK);
        memcpy(row, &state, sizeof row);
        for (size_t q = 0; q < QUANTITIES; q++) values[q * n + i] = row[q];
        values[QUANTITIES * n + i] = state.flags;
    }
    fwrite(values, sizeof *values, (QUANTITIES + 1) * n, states);

    for (int level = EOSTAB_PLAIN_C; level <= EOSTAB_AVX512; level++) {
        size_t failed;
        CHECK(eostab_limit_instructions(table, level < widest ? level : widest) == EOSTAB_OK);
        /* The inputs lie in two of the output columns. */
        const double *a = memcpy(out.T, first, n * sizeof *a), *b = memcpy(out.rho, second, n * sizeof *b);
        CHECK(in_batch(table, pair, n, a, b, NULL, x, width, form, &out, &failed) == EOSTAB_OK && failed == n);
        for (size_t i = 0; i < n; i++) values[QUANTITIES * n + i] = flags[i];
        fwrite(values, sizeof *values, (QUANTITIES + 1) * n, states);
    }
    free(values), free(flags);
}

static void write_derivatives(const double *rho, const double *T, const double *x) {
    const size_t size = n * width;
    double *P = allocate(3 * size, sizeof *P), *e = P + size, *F = e + size;
    for (size_t i = 0, k = 0; i < n; i++, k += width)
        CHECK(eostab_composition_derivatives(table, rho[i], T[i], x + k, P + k, e + k, F + k) == EOSTAB_OK);
    fwrite(P, sizeof *P, 3 * size, states);
    memset(P, 0, 3 * size * sizeof *P);
    CHECK(eostab_composition_derivatives_batch(table, n, rho, T, x, width, 1, P, e, F, width, 1, NULL) == EOSTAB_OK);
    fwrite(P, sizeof *P, 3 * size, states);
    free(P);
}

static void write_nuclei(const double *rho, const double *T, const double *ye) {
    for (size_t i = 0; i < n; i++) {
        eostab_nuclei nuclei;
        CHECK(eostab_equilibrium(table, rho[i], T[i], ye + i, &nuclei) == EOSTAB_OK);
        fwrite(&nuclei, sizeof nuclei, 1, states);
    }
}

int main(int argc, char **argv) {
    CHECK(argc >= 6 && eostab_open(argv[1], &table, NULL, 0) == EOSTAB_OK);
    CHECK(eostab_set_interpolation(table, atoi(argv[2])) == EOSTAB_OK);
    CHECK(eostab_set_policy(table, atoi(argv[3])) == EOSTAB_OK);
    const Form form = atoi(argv[5]) ? AVERAGE : FRACTIONS;
    n = (size_t)atoi(argv[4]), width = form == AVERAGE ? 2 : (size_t)eostab_species_count(table);
    FILE *points = fopen("points.bin", "rb");
    states = fopen("states.bin", "wb");
    double *x = read_doubles(points, n * width);
#ifdef __GLIBC__
    if (argc > 6) feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
#endif

    for (int32_t pair; fread(&pair, sizeof pair, 1, points) == 1;) {
        double *given = read_doubles(points, 2 * n);
        if (pair == DERIVATIVES)
            write_derivatives(given, given + n, x);
        else if (pair == NUCLEI)
            write_nuclei(given, given + n, x);
        else
            write_states(pair, given, given + n, x, form);
        free(given);
    }
    free(x);
    eostab_free(table);
    return fclose(points) || fclose(states);
}
