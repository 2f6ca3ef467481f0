/* What the kernel's C files call in one another.
 *
 * The formulas are in headers. Those of axis tables work on LANES points at once (see vectors.h), and those of species
 * tables on one. Each of the short C files compiles some for one instruction set. */
#ifndef EOSTAB_INTERNAL_H
#define EOSTAB_INTERNAL_H

/* Clang assumes that nobody traps floating-point exceptions, and would turn quiet comparisons with NaN into ones that
 * raise. */
#if defined(__clang__) && __clang_major__ >= 12 && defined(__x86_64__)
#pragma clang fp exceptions(maytrap)
#endif

/* Compilers may fuse a multiplication with an addition. In an axis table, a point in a batch would then get other bits
 * than it does alone, so only a file that asks gets it. GCC does not fuse in ISO mode, and before version 12 its pragma
 * also drops options of the command line. */
#if defined(EOSTAB_FUSED) && defined(__clang__)
#pragma STDC FP_CONTRACT ON
#elif defined(EOSTAB_FUSED) && defined(__GNUC__)
#pragma GCC optimize("fp-contract=fast", "no-tree-slp-vectorize", "no-tree-sink") /* those two only add moves here */
#elif defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif defined(__GNUC__) && __GNUC__ >= 12 && !defined(__STRICT_ANSI__)
#pragma GCC optimize("fp-contract=off")
#endif

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "query.h"

/* A batch. */
typedef struct {
    int pair;
    size_t count;
    const double *first, *second, *guess;
    Composition composition;
    double *columns[QUANTITIES];
    int32_t *flags;
    Wanted wanted;
    int listed[QUANTITIES], listed_count; /* the quantities that have a column */
    int status;
    size_t failed;
} Job;

/* Each does points from `start` on, as many as fill whole vectors, and returns the index of the first left undone. */
size_t eostab_run_plain(const Table *table, Job *job, size_t start);
size_t eostab_run_avx2(const Table *table, Job *job, size_t start);
size_t eostab_run_avx512(const Table *table, Job *job, size_t start);

/* One point, before the policy is applied. */
void eostab_answer_plain(const Table *table, const Query *query, Result *result);
void eostab_answer_axis_avx2(const Table *table, const Query *query, Result *result);
void eostab_answer_species_avx2(const Table *table, const Query *query, Result *result);

/* A whole public call for one point and its mass fractions. Hydro codes make these most, so they get a direct way. */
int eostab_call_species_avx2(const Table *table, int pair, double first, double second, double guess, const double *x,
                             int extras, eostab_state *state);

/* calls.c: one point of a job, and its result on the way to the columns. */
Query eostab_query(const Job *job, size_t point);
void eostab_deliver(const Table *table, Job *job, size_t point, double first, double second, Result *result);

/* calls.c: eostab_composition_derivatives_batch, with ds_dX too. Each of the BY_FRACTION results may be NULL. */
int eostab_differentiate(const Table *table, size_t count, const double *rho, const double *T, Composition composition,
                         double *const *results, size_t point_stride, size_t species_stride, size_t *failed);

/* calls.c: the melting temperature, for either form of composition. */
int eostab_melting_point(const Table *table, double rho, Composition given, double *T);

/* arrays.c. `allocate` gives zeros, in place of any array that was there, or NULL. `own_arrays` replaces each borrowed
 * array with a copy, and returns 0 if memory runs out. `borrow_table` gives a table that borrows all of another's. */
void eostab_borrow(Table *table, int array, const void *start, size_t bytes);
void *eostab_allocate(Table *table, int array, size_t count, size_t item_size);
int eostab_own_arrays(Table *table);
Table *eostab_borrow_table(const Table *table);
void eostab_free_table(Table *table);

/* settings.c */
int eostab_widest_instructions(void);

/* create.c copies what a caller gives into an eostab_data_3, so every eostab_data after that is the base of one. */
INLINE const eostab_data_3 *format_3(const eostab_data *data) { return (const eostab_data_3 *)data; }

INLINE double mass_of(const eostab_data *data, size_t species) {
    return format_3(data)->mass ? format_3(data)->mass[species] : data->mass_number[species];
}

/* validate.c: NULL if the arrays are sound, and otherwise what is wrong. */
const char *eostab_find_fault(const eostab_data *data, const eostab_electron_data *electrons,
                              const eostab_ion_data *ions);

/* assemble.c: a table that borrows arrays which have been checked, or NULL if memory runs out. */
Table *eostab_assemble(const eostab_data *data, const eostab_electron_data *electrons, const eostab_ion_data *ions);
EvenAxis eostab_even_axis(double first, double last, size_t cells);

/* nuclides.c, patches.c, survey.c and guide.c. Each returns 0 if memory runs out. */
int eostab_list_nuclides(Table *table);
int eostab_make_patches(Table *table, const eostab_data *data, const eostab_electron_data *electrons,
                        const eostab_ion_data *nodes);
int eostab_survey(Table *table);
int eostab_draw_guide(Table *table);

#endif
