/* The loops that lookup.py times from C. It compiles this file with the kernel and passes the arrays in. */
#include "eostab.h"

/* `eight` holds P, e, s, c_V, chi_rho, chi_T, gamma1 and the sound speed, each `count` long. */
int look_up_batch(const eostab_table *table, size_t count, const double *rho, const double *T, double *eight) {
    eostab_columns out = {0};
    double **columns[] = {&out.pressure, &out.energy, &out.entropy, &out.cv,
                          &out.chi_rho,  &out.chi_T,  &out.gamma1,  &out.sound_speed};
    for (size_t k = 0; k < 8; k++) *columns[k] = eight + k * count;
    return eostab_evaluate_batch(table, count, rho, T, NULL, 0, 1, &out, NULL);
}

int look_up_singly(const eostab_table *table, size_t count, const double *rho, const double *T, double *eight) {
    int failed = 0;
    for (size_t i = 0; i < count; i++) {
        eostab_state s;
        failed |= eostab_evaluate(table, rho[i], T[i], NULL, EOSTAB_NO_EXTRAS, &s);
        const double values[] = {s.pressure, s.energy, s.entropy, s.cv, s.chi_rho, s.chi_T, s.gamma1, s.sound_speed};
        for (size_t k = 0; k < 8; k++) eight[8 * i + k] = values[k];
    }
    return failed;
}
