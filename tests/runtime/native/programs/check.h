#include <stdio.h>
#include <stdlib.h>

#include "eostab_hdf5.h"

#define QUANTITIES 22
#define CHECK(condition)                                                                                               \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition), exit(1)))

/* Pair 0 stands for a lookup at (rho, T). */
static inline int at_point(const eostab_table *table, int pair, double first, double second, double guess,
                           const double *x, eostab_state *state) {
    int extras = EOSTAB_WITH_ETA | EOSTAB_WITH_COUPLING;
    return pair ? eostab_invert(table, pair, first, second, guess, x, extras, state)
                : eostab_evaluate(table, first, second, x, extras, state);
}

/* Columns that lie one after another in `values`. */
static inline eostab_columns columns_in(double *values, int32_t *flags, size_t count) {
    eostab_columns out = {0};
    double **places[QUANTITIES] = {
        &out.rho,     &out.T,      &out.free_energy, &out.pressure, &out.energy,      &out.entropy,
        &out.enthalpy, &out.cv,    &out.cp,          &out.chi_rho,  &out.chi_T,       &out.gamma1,
        &out.gamma3,  &out.grad_ad, &out.sound_speed, &out.sound_speed_relativistic,  &out.dP_drho,
        &out.dP_dT,   &out.de_drho, &out.eta,        &out.coupling, &out.solid_fraction};
    for (size_t q = 0; q < QUANTITIES; q++) *places[q] = values + q * count;
    out.flags = flags;
    return out;
}

static inline void *allocate(size_t count, size_t size) {
    void *memory = calloc(count ? count : 1, size);
    CHECK(memory);
    return memory;
}
