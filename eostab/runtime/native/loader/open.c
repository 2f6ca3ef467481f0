/* Reads a table file through libhdf5, with the checks and messages of eostab/storage/reader.py. */
#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L
#endif

#include <errno.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include <hdf5.h>

#include "../eostab_hdf5.h"
#include "crc32.h"
#include "layout.h"

#define AGAIN ": copy or build it again"
#define LONGEST_PATH 240  /* shown in a message, so that the fault always has room */
#define LONGEST_CAUSE 200
#define BEST_COMPRESSION 1100 /* deflate cannot pass 1032 */

/* Most builds of libhdf5 are not thread safe. */
static pthread_mutex_t hdf5_lock = PTHREAD_MUTEX_INITIALIZER;

typedef struct {
    void *values[DATASET_COUNT];
} Arrays;

/* One call's work. `fault` continues a sentence that starts with the path. */
typedef struct {
    const char *path;
    double file_bytes;
    hsize_t lengths[DIMENSION_COUNT];
    double counts[DATASET_COUNT]; /* doubles, since a damaged shape may overflow any integer */
    Arrays *arrays;
    char fault[EOSTAB_MESSAGE_SIZE - LONGEST_PATH - 4];
} Reading;

typedef struct {
    hid_t little_endian, big_endian, native;
    size_t bytes;
    const char *name;
} TypeIds;

static TypeIds type_ids(Type type) {
    if (type == FLOAT64) return (TypeIds){H5T_IEEE_F64LE, H5T_IEEE_F64BE, H5T_NATIVE_DOUBLE, 8, "float64"};
    if (type == INT32) return (TypeIds){H5T_STD_I32LE, H5T_STD_I32BE, H5T_NATIVE_INT32, 4, "int32"};
    return (TypeIds){H5T_STD_U16LE, H5T_STD_U16BE, H5T_NATIVE_UINT16, 2, "uint16"};
}

#ifdef __GNUC__
__attribute__((format(printf, 3, 4)))
#endif
static int fail(Reading *reading, int status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reading->fault, sizeof reading->fault, format, arguments);
    va_end(arguments);
    return status;
}

static int damaged(Reading *reading, const char *cause) {
    return fail(reading, EOSTAB_DAMAGED_TABLE, "is damaged (%s)" AGAIN, cause);
}

static int bad_dataset(Reading *reading, const Dataset *dataset, const char *fault, const char *detail) {
    return fail(reading, EOSTAB_DAMAGED_TABLE, "is damaged (" RUNTIME_GROUP "/%s %s%s)" AGAIN, dataset->name, fault, detail);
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
    if (strstr(cause, "unable to lock") || strstr(cause, "already open for write"))
        return fail(reading, EOSTAB_UNREADABLE_FILE,
                    "cannot be locked: a program is writing to it, or its file system has no locks "
                    "(then set HDF5_USE_FILE_LOCKING=FALSE)");
    keep_exit_quiet();
    return damaged(reading, cause);
}

static int system_failure(Reading *reading) {
    if (errno == ENOENT)
        return fail(reading, EOSTAB_UNREADABLE_FILE, "does not exist; `eostab build CONFIG` makes a table");
    return fail(reading, EOSTAB_UNREADABLE_FILE, "cannot be read: %s", strerror(errno));
}

/* What libhdf5 would report obscurely; and it would wait for ever on a pipe. */
static int check_file(Reading *reading) {
    static const char signature[] = "\211HDF\r\n\032\n";
    char start[sizeof signature - 1];
    struct stat about;
    if (stat(reading->path, &about) != 0) return system_failure(reading);
    if (!S_ISREG(about.st_mode))
        return fail(reading, EOSTAB_UNREADABLE_FILE, "is not a table: it is %s",
                    S_ISDIR(about.st_mode) ? "a folder" : "not a file");
    reading->file_bytes = (double)about.st_size;

    FILE *file = fopen(reading->path, "rb");
    if (!file) return system_failure(reading);
    size_t count = fread(start, 1, sizeof start, file);
    int status = ferror(file) ? system_failure(reading) : EOSTAB_OK;
    fclose(file);
    /* No HDF5 file is as short as its superblock, of 48 bytes or more. */
    if (status == EOSTAB_OK && about.st_size <= 48 && memcmp(start, signature, count) == 0)
        return fail(reading, EOSTAB_DAMAGED_TABLE, "is %s" AGAIN, count ? "truncated" : "empty");
    return status;
}

/* Leaves *value alone unless the attribute is there and is one integer. netCDF stores that as an array of one. */
static int read_integer(Reading *reading, hid_t owner, const char *name, long long *value) {
    htri_t exists = H5Aexists(owner, name);
    if (exists == 0) return EOSTAB_OK;
    hid_t attribute = exists > 0 ? H5Aopen(owner, name, H5P_DEFAULT) : -1;
    if (attribute < 0) return hdf5_failure(reading);
    hid_t type = H5Aget_type(attribute), space = H5Aget_space(attribute);
    int status = EOSTAB_OK;
    if (H5Tget_class(type) == H5T_INTEGER && H5Sget_simple_extent_npoints(space) == 1 &&
        H5Aread(attribute, H5T_NATIVE_LLONG, value) < 0)
        status = hdf5_failure(reading);
    H5Sclose(space);
    H5Tclose(type);
    H5Aclose(attribute);
    return status;
}

/* *object stays negative if there is nothing of that name and kind. */
static int open_object(Reading *reading, hid_t parent, const char *name, H5I_type_t kind, hid_t *object) {
    htri_t exists = H5Lexists(parent, name, H5P_DEFAULT);
    *object = -1;
    if (exists == 0) return EOSTAB_OK;
    hid_t found = exists > 0 ? H5Oopen(parent, name, H5P_DEFAULT) : -1;
    if (found < 0) return hdf5_failure(reading);
    if (H5Iget_type(found) == kind)
        *object = found;
    else
        H5Oclose(found);
    return EOSTAB_OK;
}

/* The first dataset that has a dimension sets its length. */
static int shape_fits(Reading *reading, int index, hid_t space) {
    const Dataset *dataset = &DATASETS[index];
    hsize_t shape[MAX_RANK];
    if (H5Sget_simple_extent_type(space) == H5S_NULL || H5Sget_simple_extent_ndims(space) != dataset->rank ||
        H5Sget_simple_extent_dims(space, shape, NULL) < 0)
        return 0;
    reading->counts[index] = 1;
    for (int axis = 0; axis < dataset->rank; axis++) {
        hsize_t *length = &reading->lengths[dataset->dimensions[axis]];
        if (shape[axis] == 0 || (*length && *length != shape[axis])) return 0;
        *length = shape[axis];
        reading->counts[index] *= (double)shape[axis];
    }
    return 1;
}

static int open_dataset(Reading *reading, hid_t group, int index, hid_t *id) {
    const Dataset *dataset = &DATASETS[index];
    int status = open_object(reading, group, dataset->name, H5I_DATASET, id);
    if (status != EOSTAB_OK) return status;
    if (*id < 0) return bad_dataset(reading, dataset, "is missing", "");
    TypeIds wanted = type_ids(dataset->type);
    hid_t type = H5Dget_type(*id), space = H5Dget_space(*id);
    if (H5Tequal(type, wanted.little_endian) <= 0 && H5Tequal(type, wanted.big_endian) <= 0)
        status = bad_dataset(reading, dataset, "has another type than ", wanted.name);
    else if (!shape_fits(reading, index, space))
        status = bad_dataset(reading, dataset, "has the wrong shape", "");
    H5Sclose(space);
    H5Tclose(type);
    return status;
}

/* Before anything is allocated: a small file can declare arrays that would take all the machine's memory. */
static int check_size(Reading *reading) {
    double bytes = 0;
    for (int k = 0; k < DATASET_COUNT; k++) bytes += reading->counts[k] * (double)type_ids(DATASETS[k].type).bytes;
    if (bytes > BEST_COMPRESSION * reading->file_bytes) return damaged(reading, "its arrays are larger than the file");
    return bytes < (double)(SIZE_MAX / 2) ? EOSTAB_OK : too_large(reading);
}

static int read_dataset(Reading *reading, int index, hid_t id, Crc *crc) {
    TypeIds type = type_ids(DATASETS[index].type);
    size_t count = (size_t)reading->counts[index];
    /* Zeroed, since libhdf5 skips what was never written. */
    void *values = reading->arrays->values[index] = calloc(count, type.bytes);
    if (!values) return too_large(reading);
    if (H5Dread(id, type.little_endian, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) < 0) return hdf5_failure(reading);
    crc_add(crc, values, count * type.bytes);
    if (H5Tconvert(type.little_endian, type.native, count, values, NULL, H5P_DEFAULT) < 0) return hdf5_failure(reading);
    return EOSTAB_OK;
}

static int read_group(Reading *reading, hid_t group) {
    hid_t ids[DATASET_COUNT];
    long long checksum = -1;
    int status = EOSTAB_OK, opened = 0;
    Crc crc;
    crc_start(&crc);
    for (int d = 0; d < DIMENSION_COUNT; d++) reading->lengths[d] = (hsize_t)FIXED_LENGTHS[d];
    for (; status == EOSTAB_OK && opened < DATASET_COUNT; opened++)
        status = open_dataset(reading, group, opened, &ids[opened]);
    if (status == EOSTAB_OK) status = check_size(reading);
    if (status == EOSTAB_OK) status = read_integer(reading, group, "checksum", &checksum);
    if (status == EOSTAB_OK && checksum < 0) status = damaged(reading, "it has no checksum");
    for (int k = 0; status == EOSTAB_OK && k < DATASET_COUNT; k++) status = read_dataset(reading, k, ids[k], &crc);
    if (status == EOSTAB_OK && checksum != crc.value) status = damaged(reading, "its contents do not match its checksum");
    while (opened-- > 0)
        if (ids[opened] >= 0) H5Oclose(ids[opened]);
    return status;
}

static int read_root(Reading *reading, hid_t file) {
    long long version = 0;
    hid_t group;
    int status = read_integer(reading, file, "format_version", &version);
    if (status != EOSTAB_OK) return status;
    if (version < 1)
        return fail(reading, EOSTAB_NOT_A_TABLE, "is not an eostab table: it has no valid format_version attribute");
    if (version > FORMAT_VERSION)
        return fail(reading, EOSTAB_NEWER_FORMAT,
                    "has format version %lld, newer than the %d that this eostab reads: upgrade eostab", version,
                    FORMAT_VERSION);
    status = open_object(reading, file, RUNTIME_GROUP, H5I_GROUP, &group);
    if (status != EOSTAB_OK) return status;
    if (group < 0)
        return fail(reading, EOSTAB_NOT_A_TABLE,
                    "is not a whole eostab table: it has no '" RUNTIME_GROUP
                    "' group (a copy saved from xarray leaves it out)");
    status = read_group(reading, group);
    H5Oclose(group);
    return status;
}

static int read_file(Reading *reading) {
    int status = check_file(reading);
    if (status != EOSTAB_OK) return status;
    /* These macros switch off libhdf5's printing of errors, and then restore whatever handler the program had. */
    H5E_BEGIN_TRY {
        hid_t file = H5Fopen(reading->path, H5F_ACC_RDONLY, H5P_DEFAULT);
        status = file < 0 ? hdf5_failure(reading) : read_root(reading, file);
        if (file >= 0) H5Fclose(file);
        H5Eclear2(H5E_DEFAULT);
    }
    H5E_END_TRY;
    return status;
}

static void free_arrays(void *owner) {
    Arrays *arrays = owner;
    for (int k = 0; arrays && k < DATASET_COUNT; k++) free(arrays->values[k]);
    free(arrays);
}

static int make_table(Reading *reading, eostab_table **table) {
    void *const *values = reading->arrays->values;
    const eostab_data data = {
        .size = sizeof data,
        .species_count = (size_t)reading->lengths[SPECIES],
        .node_count = (size_t)reading->lengths[NODE],
        .rho_count = (size_t)reading->lengths[RHO],
        .T_count = (size_t)reading->lengths[TEMPERATURE],
        .background_count = (size_t)reading->lengths[BACKGROUND_T],
        .charge = values[CHARGE],
        .mass_number = values[MASS_NUMBER],
        .axis_points = values[AXIS_POINTS],
        .mass_fractions = values[MASS_FRACTIONS],
        .limits = values[LIMITS],
        .ln_rho_ye = values[LN_RHO_YE],
        .ln_T = values[LN_T],
        .background_ln_T = values[BACKGROUND_LN_T],
        .background = values[BACKGROUND],
        .eta = values[ETA],
        .cold = values[COLD],
        .thermal = values[THERMAL],
        .node_flags = values[NODE_FLAGS],
        .gamma_melt = *(const double *)values[GAMMA_MELT],
        .default_order = *(const int32_t *)values[DEFAULT_ORDER],
    };
    const char *reason;
    int status = eostab_adopt(&data, free_arrays, reading->arrays, table, &reason);
    if (status == EOSTAB_OK) return status;
    return status == EOSTAB_NO_MEMORY ? too_large(reading) : damaged(reading, reason);
}

int eostab_open(const char *path, eostab_table **table, char *message, size_t message_size) {
    if (!message) message_size = 0;
    if (table) *table = NULL;
    if (!path || !*path || !table) {
        snprintf(message, message_size, "eostab_open needs a path, and a place for the table");
        return EOSTAB_BAD_ARGUMENT;
    }

    Reading reading = {.path = path, .arrays = calloc(1, sizeof(Arrays))};
    pthread_mutex_lock(&hdf5_lock);
    int status = reading.arrays ? read_file(&reading) : too_large(&reading);
    pthread_mutex_unlock(&hdf5_lock);
    if (status == EOSTAB_OK) status = make_table(&reading, table);
    if (status == EOSTAB_OK) {
        if (message_size) *message = '\0';
        return status;
    }

    free_arrays(reading.arrays);
    size_t length = strlen(path), hidden = length > LONGEST_PATH ? length - LONGEST_PATH : 0;
    snprintf(message, message_size, "%s%s %s", hidden ? "..." : "", path + hidden, reading.fault);
    return status;
}
