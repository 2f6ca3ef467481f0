/* lookup TABLE ORDER POLICY COUNT: reads points.bin and writes states.bin. test_c_and_fortran.py gives their form. */
#define _GNU_SOURCE
#include <fenv.h>
#include <string.h>

#include "check.h"

static double *read_doubles(FILE *file, size_t count) {
    double *values = allocate(count, sizeof *values);
    CHECK(fread(values, sizeof *values, count, file) == count);
    return values;
}

int main(int argc, char **argv) {
    eostab_table *table;
    CHECK(argc >= 5 && eostab_open(argv[1], &table, NULL, 0) == EOSTAB_OK);
    CHECK(eostab_set_interpolation(table, atoi(argv[2])) == EOSTAB_OK);
    CHECK(eostab_set_policy(table, atoi(argv[3])) == EOSTAB_OK);
    size_t n = (size_t)atoi(argv[4]), species = (size_t)eostab_species_count(table);
    FILE *points = fopen("points.bin", "rb"), *states = fopen("states.bin", "wb");
    double *x = read_doubles(points, n * species), *values = allocate((QUANTITIES + 1) * n, sizeof *values);
    int32_t *flags = allocate(n, sizeof *flags);
    eostab_columns out = columns_in(values, flags, n);
#ifdef __GLIBC__
    if (argc > 5) feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
#endif

    for (int pair = 0; pair <= EOSTAB_PRESSURE_ENTHALPY; pair++) {
        double *first = read_doubles(points, n), *second = read_doubles(points, n);
        for (size_t i = 0; i < n; i++) {
            eostab_state s;
            CHECK(at_point(table, pair, first[i], second[i], 0, x + i * species, &s) == EOSTAB_OK);
            double row[] = {s.rho,     s.T,       s.free_energy, s.pressure,       s.energy,
                            s.entropy, s.enthalpy, s.cv,         s.cp,             s.chi_rho,
                            s.chi_T,   s.gamma1,  s.gamma3,      s.grad_ad,        s.sound_speed,
                            s.sound_speed_relativistic, s.dP_drho, s.dP_dT,        s.de_drho,
                            s.eta,     s.coupling, s.solid_fraction, s.flags};
            for (size_t q = 0; q <= QUANTITIES; q++) values[q * n + i] = row[q];
        }
        fwrite(values, sizeof *values, (QUANTITIES + 1) * n, states);

        for (int level = EOSTAB_AVX512; level >= EOSTAB_PLAIN_C; level--) {
            size_t failed;
            CHECK(eostab_limit_instructions(table, level) == EOSTAB_OK);
            /* The inputs lie in two of the output columns. */
            const double *a = memcpy(out.T, first, n * sizeof *a), *b = memcpy(out.rho, second, n * sizeof *b);
            int status = pair ? eostab_invert_batch(table, pair, n, a, b, NULL, x, species, 1, &out, &failed)
                              : eostab_evaluate_batch(table, n, a, b, x, species, 1, &out, &failed);
            CHECK(status == EOSTAB_OK && failed == n);
            for (size_t i = 0; i < n; i++) values[QUANTITIES * n + i] = flags[i];
            fwrite(values, sizeof *values, (QUANTITIES + 1) * n, states);
        }
        free(first);
        free(second);
    }
    free(x);
    free(values);
    free(flags);
    eostab_free(table);
    return fclose(points) || fclose(states);
}
