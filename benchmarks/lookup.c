/* The loops that lookup.py times and instructions.py counts. They call the Python package's own kernel by address. */
#include "eostab.h"

typedef struct {
    const eostab_table *table;
    __typeof__(eostab_evaluate) *evaluate;
    __typeof__(eostab_invert) *invert;
    __typeof__(eostab_evaluate_batch) *evaluate_batch;
    __typeof__(eostab_composition_derivatives_batch) *derivatives_batch;
} Kernel;

typedef struct {
    Kernel kernel;
    size_t count, species;
    const double *rho, *second, *guess; /* `second` is T or e; a guess of 0 is none */
    const double *x;                    /* [count][species], or NULL */
    double *results;
} Work;

enum { LEAN = EOSTAB_WITHOUT_FLAGS | EOSTAB_WITHOUT_ENTROPY };

static int look_up(const Work w, int extras) {
    int failed = 0;
    for (size_t i = 0; i < w.count; i++) {
        eostab_state s;
        failed |= w.kernel.evaluate(w.kernel.table, w.rho[i], w.second[i], w.x ? w.x + i * w.species : NULL, extras, &s);
        w.results[i] = s.energy;
    }
    return failed;
}

int lean(const Work *w) { return look_up(*w, LEAN); }

int with_flags_and_entropy(const Work *w) { return look_up(*w, EOSTAB_NO_EXTRAS); }

int lean_from_energy(const Work *work) {
    const Work w = *work;
    int failed = 0;
    for (size_t i = 0; i < w.count; i++) {
        eostab_state s;
        failed |= w.kernel.invert(w.kernel.table, EOSTAB_RHO_ENERGY, w.rho[i], w.second[i], w.guess[i],
                                  w.x ? w.x + i * w.species : NULL, LEAN, &s);
        w.results[i] = s.T;
    }
    return failed;
}

/* The results are P, e, s, c_V, chi_rho, chi_T, gamma1 and the sound speed, each `count` long. */
int batch(const Work *w) {
    eostab_columns out = {0};
    double **columns[] = {&out.pressure, &out.energy, &out.entropy, &out.cv,
                          &out.chi_rho,  &out.chi_T,  &out.gamma1,  &out.sound_speed};
    for (size_t k = 0; k < 8; k++) *columns[k] = w->results + k * w->count;
    return w->kernel.evaluate_batch(w->kernel.table, w->count, w->rho, w->second, w->x, w->species, 1, &out, NULL);
}

/* The results are dP_dX, de_dX and dF_dX, each [count][species]. */
int derivatives(const Work *w) {
    const size_t each = w->count * w->species;
    return w->kernel.derivatives_batch(w->kernel.table, w->count, w->rho, w->second, w->x, w->species, 1, w->results,
                                       w->results + each, w->results + 2 * each, w->species, 1, NULL);
}

typedef void Timmes(const int *count, const double *rho, const double *T, const double *abar, const double *zbar);

void with_timmes(Timmes *peer, int at_once, int count, const double *rho, const double *T, const double *abar,
                 const double *zbar) {
    for (int i = 0; i + at_once <= count; i += at_once) peer(&at_once, rho + i, T + i, abar + i, zbar + i);
}

#ifdef UNDER_CALLGRIND
#include <valgrind/callgrind.h>

/* Each call leaves the next numbered file, with the count of that loop alone. */
int run(int (*loop)(const Work *), const Work *w) {
    CALLGRIND_START_INSTRUMENTATION;
    CALLGRIND_ZERO_STATS;
    const int status = loop(w);
    CALLGRIND_DUMP_STATS;
    return status;
}
#else
int run(int (*loop)(const Work *), const Work *w) { return loop(w); }
#endif
