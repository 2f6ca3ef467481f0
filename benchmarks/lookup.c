/* The loops that lookup.py times from C. It compiles this file with the kernel, and passes the arrays in. */
#include "eostab.h"

typedef struct {
    const eostab_table *table;
    int pair; /* 0 for a lookup */
    size_t count, species;
    const double *first, *second, *guess; /* guess may be NULL */
    const double *x;                      /* [count][species], or NULL */
    double *results;
} Work;

/* The results are P, e, s, c_V, chi_rho, chi_T, gamma1 and the sound speed, each `count` long. */
int in_a_batch(const Work *w) {
    eostab_columns out = {0};
    double **columns[] = {&out.pressure, &out.energy, &out.entropy, &out.cv,
                          &out.chi_rho,  &out.chi_T,  &out.gamma1,  &out.sound_speed};
    for (size_t k = 0; k < 8; k++) *columns[k] = w->results + k * w->count;
    if (w->pair == 0)
        return eostab_evaluate_batch(w->table, w->count, w->first, w->second, w->x, w->species, 1, &out, NULL);
    return eostab_invert_batch(w->table, w->pair, w->count, w->first, w->second, w->guess, w->x, w->species, 1, &out,
                               NULL);
}

/* Each call fills a whole eostab_state, with its flags. */
int one_at_a_time(const Work *w) {
    int failed = 0;
    for (size_t i = 0; i < w->count; i++) {
        eostab_state s;
        const double *x = w->x ? w->x + i * w->species : NULL, guess = w->guess ? w->guess[i] : 0;
        failed |= w->pair == 0
                      ? eostab_evaluate(w->table, w->first[i], w->second[i], x, EOSTAB_NO_EXTRAS, &s)
                      : eostab_invert(w->table, w->pair, w->first[i], w->second[i], guess, x, EOSTAB_NO_EXTRAS, &s);
        w->results[i] = s.sound_speed;
    }
    return failed;
}

/* The results are dP_dX, de_dX and dF_dX, each [species][count]. */
int derivatives_in_a_batch(const Work *w) {
    const size_t each = w->count * w->species;
    return eostab_composition_derivatives_batch(w->table, w->count, w->first, w->second, w->x, w->species, 1,
                                                w->results, w->results + each, w->results + 2 * each, 1, w->count,
                                                NULL);
}

/* The peer's entry point, which takes a count and arrays of rho, T, abar and zbar. */
typedef void Helmholtz(const int *, const double *, const double *, const double *, const double *);

void with_helmholtz(Helmholtz *peer, int at_once, size_t count, const double *rho, const double *T, const double *abar,
                    const double *zbar) {
    for (size_t i = 0; i + (size_t)at_once <= count; i += (size_t)at_once)
        peer(&at_once, rho + i, T + i, abar + i, zbar + i);
}
