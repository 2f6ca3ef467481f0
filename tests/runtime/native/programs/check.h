#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "eostab_hdf5.h"

#define QUANTITIES (offsetof(eostab_state, reserved) / sizeof(double))
#define CHECK(condition)                                                                                               \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition), exit(1)))

/* A composition as mass fractions, or as the average ion with abar in x[0] and zbar in x[1]. */
typedef enum { FRACTIONS, AVERAGE } Form;

/* Pair 0 stands for a lookup at (rho, T). */
static inline int at_point(const eostab_table *table, int pair, double first, double second, double guess,
                           const double *x, Form form, eostab_state *state) {
    const int extras = 2 * EOSTAB_WITH_AVERAGE_DERIVATIVES - 1; /* all of them */
    if (form == AVERAGE)
        return pair ? eostab_invert_average(table, pair, first, second, guess, x[0], x[1], extras, state)
                    : eostab_evaluate_average(table, first, second, x[0], x[1], extras, state);
    return pair ? eostab_invert(table, pair, first, second, guess, x, extras, state)
                : eostab_evaluate(table, first, second, x, extras, state);
}

static inline int in_batch(const eostab_table *table, int pair, size_t n, const double *first, const double *second,
                           const double *guess, const double *x, size_t stride, Form form, const eostab_columns *out,
                           size_t *failed) {
    if (form == AVERAGE)
        return pair ? eostab_invert_average_batch(table, pair, n, first, second, guess, x, x + 1, stride, out, failed)
                    : eostab_evaluate_average_batch(table, n, first, second, x, x + 1, stride, out, failed);
    return pair ? eostab_invert_batch(table, pair, n, first, second, guess, x, stride, 1, out, failed)
                : eostab_evaluate_batch(table, n, first, second, x, stride, 1, out, failed);
}

/* Columns that lie one after another in `values`, in the order of the struct. */
static inline eostab_columns columns_in(double *values, int32_t *flags, size_t count) {
    eostab_columns out = {.flags = flags};
    double *columns[QUANTITIES];
    for (size_t q = 0; q < QUANTITIES; q++) columns[q] = values + q * count;
    memcpy(&out, columns, sizeof columns);
    return out;
}

static inline void *allocate(size_t count, size_t size) {
    void *memory = calloc(count ? count : 1, size);
    CHECK(memory);
    return memory;
}
