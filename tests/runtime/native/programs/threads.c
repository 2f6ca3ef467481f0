/* threads TABLE DAMAGED: many threads open files and share one table, and get the bits that one thread gets. */
#define _POSIX_C_SOURCE 200809L
#include <hdf5.h>
#include <math.h>
#include <pthread.h>
#include <time.h>

#include "check.h"

enum { THREADS = 12, POINTS = 203, ROUNDS = 4 };

#ifdef WATCH_HDF5
/* A thread-safe libhdf5 would hide a missing lock, so the linker sends the loader's calls through here. */
static pthread_mutex_t in_use = PTHREAD_MUTEX_INITIALIZER;
hid_t __real_H5Fopen(const char *path, unsigned mode, hid_t access);
herr_t __real_H5Fclose(hid_t file);

hid_t __wrap_H5Fopen(const char *path, unsigned mode, hid_t access) {
    CHECK(pthread_mutex_trylock(&in_use) == 0);
    nanosleep(&(struct timespec){0, 1000000}, NULL);
    hid_t file = __real_H5Fopen(path, mode, access);
    if (file < 0) pthread_mutex_unlock(&in_use);
    return file;
}

herr_t __wrap_H5Fclose(hid_t file) {
    herr_t result = __real_H5Fclose(file);
    pthread_mutex_unlock(&in_use);
    return result;
}
#endif

typedef struct {
    double looked_up[QUANTITIES * POINTS], inverted[QUANTITIES * POINTS], one_by_one[POINTS];
    int32_t flags[POINTS];
} Results;

static char **paths;
static eostab_table *shared;
static Results *expected;

static Results *compute(const eostab_table *table) {
    double rho[POINTS], T[POINTS], x[POINTS][2];
    Results *results = allocate(1, sizeof *results);
    for (int i = 0; i < POINTS; i++) {
        rho[i] = pow(10, 5 + fmod(i * 0.618, 4));
        T[i] = pow(10, 6 + fmod(i * 0.414, 3.5));
        x[i][0] = fmod(i * 0.732, 1);
        x[i][1] = 1 - x[i][0];
    }
    eostab_columns out = columns_in(results->looked_up, results->flags, POINTS);
    eostab_columns back = columns_in(results->inverted, NULL, POINTS);
    CHECK(eostab_evaluate_batch(table, POINTS, rho, T, *x, 2, 1, &out, NULL) == EOSTAB_OK);
    CHECK(eostab_invert_batch(table, EOSTAB_RHO_ENERGY, POINTS, rho, out.energy, NULL, *x, 2, 1, &back, NULL) ==
          EOSTAB_OK);
    for (int i = 0; i < POINTS; i++) {
        eostab_state state;
        CHECK(at_point(table, EOSTAB_PRESSURE_ENTROPY, out.pressure[i], out.entropy[i], 0, x[i], FRACTIONS,
                       &state) == EOSTAB_OK);
        results->one_by_one[i] = state.T;
    }
    return results;
}

static void *work(void *unused) {
    for (int round = 0; round < ROUNDS; round++) {
        eostab_table *own, *fixed;
        CHECK(eostab_open(paths[1], &own, NULL, 0) == EOSTAB_DAMAGED_TABLE);
        CHECK(eostab_open(paths[0], &own, NULL, 0) == EOSTAB_OK);
        CHECK(eostab_fix_composition(shared, (double[]){0.3, 0.7}, &fixed) == EOSTAB_OK);
        Results *found = compute(round % 2 ? own : shared);
        CHECK(memcmp(found, expected, sizeof *found) == 0);
        free(found);
        eostab_free(fixed);
        eostab_free(own);
    }
    return unused;
}

static herr_t count_error(hid_t stack, void *count) {
    (void)stack;
    return ++*(int *)count, 0;
}

static void the_host_keeps_its_error_handler(void) {
    int errors = 0;
    eostab_table *table;
    H5Eset_auto2(H5E_DEFAULT, count_error, &errors);
    CHECK(eostab_open(paths[1], &table, NULL, 0) == EOSTAB_DAMAGED_TABLE && errors == 0);
    CHECK(H5Fget_obj_count((hid_t)H5F_OBJ_ALL, H5F_OBJ_ALL) == 0);
    CHECK(H5Dclose(-1) < 0 && errors == 1);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

int main(int argc, char **argv) {
    pthread_t threads[THREADS];
    paths = argv + 1;
    CHECK(argc == 3 && eostab_open(paths[0], &shared, NULL, 0) == EOSTAB_OK);
    expected = compute(shared);
    for (int k = 0; k < THREADS; k++) CHECK(pthread_create(&threads[k], NULL, work, NULL) == 0);
    for (int k = 0; k < THREADS; k++) CHECK(pthread_join(threads[k], NULL) == 0);
    the_host_keeps_its_error_handler();
    free(expected);
    eostab_free(shared);
    return 0;
}
