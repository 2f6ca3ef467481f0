/* The state of one call of eostab_open, and the messages for what can go wrong in it. */
#ifndef EOSTAB_FAULTS_H
#define EOSTAB_FAULTS_H

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hdf5.h>

#include "../eostab_hdf5.h"
#include "layout.h"

#define AGAIN ": copy or build it again"
#define LONGEST_PATH 240 /* shown in a message, so that the fault always has room */
#define LONGEST_CAUSE 200

/* NULL for a dataset that the file does not have. */
typedef struct {
    void *values[DATASET_COUNT];
} Arrays;

/* One call's work. `fault` continues a sentence that starts with the path. */
typedef struct {
    const char *path;
    double file_bytes;
    int version, species_table;
    hsize_t lengths[DIMENSION_COUNT];
    double counts[DATASET_COUNT]; /* doubles, since a damaged shape may overflow any integer */
    Arrays *arrays;
    char fault[EOSTAB_MESSAGE_SIZE - LONGEST_PATH - 4];
} Reading;

#ifdef __GNUC__
__attribute__((format(printf, 3, 4)))
#endif
static int
fail(Reading *reading, int status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reading->fault, sizeof reading->fault, format, arguments);
    va_end(arguments);
    return status;
}

static int damaged(Reading *reading, const char *cause) {
    return fail(reading, EOSTAB_DAMAGED_TABLE, "is damaged (%s)" AGAIN, cause);
}

static int too_large(Reading *reading) { return fail(reading, EOSTAB_NO_MEMORY, "does not fit in memory"); }

static herr_t keep_innermost(unsigned depth, const H5E_error2_t *error, void *cause) {
    if (depth == 0 && error->desc) snprintf(cause, LONGEST_CAUSE, "%.*s", (int)strcspn(error->desc, "\n"), error->desc);
    return 0;
}

static void silence_hdf5(void) { H5Eset_auto2(H5E_DEFAULT, NULL, NULL); }

/* libhdf5 1.10 leaks on a damaged header, and then prints "infinite loop closing library" as the program exits, unless
 * its printing is off by then. Handlers run in reverse order, so ours comes before its own. */
static void keep_exit_quiet(void) {
    static int registered; /* under hdf5_lock */
    if (!registered) registered = atexit(silence_hdf5) == 0;
}

/* Call this straight after the failure: the next call of libhdf5 clears its account. */
static int hdf5_failure(Reading *reading) {
    char cause[LONGEST_CAUSE] = "libhdf5 cannot read it";
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, cause);
    if (strstr(cause, "truncated file")) return fail(reading, EOSTAB_DAMAGED_TABLE, "is truncated" AGAIN);
    if (strstr(cause, "signature not found"))
        return fail(reading, EOSTAB_NOT_A_TABLE, "is not an eostab table: it is not an HDF5 or netCDF-4 file");
    if (strstr(cause, "already open for write"))
        return fail(reading, EOSTAB_UNREADABLE_FILE, "cannot be read: a program is writing to it");
    keep_exit_quiet();
    return damaged(reading, cause);
}

static int system_failure(Reading *reading) {
    if (errno == ENOENT)
        return fail(reading, EOSTAB_UNREADABLE_FILE, "does not exist; `eostab build CONFIG` makes a table");
    return fail(reading, EOSTAB_UNREADABLE_FILE, "cannot be read: %s", strerror(errno));
}

#endif
