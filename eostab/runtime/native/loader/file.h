/* Opens a file in libhdf5 with no file lock, since some cluster file systems have none.
 *
 * No lock is needed: a build publishes a table by renaming it, and the checksums catch any other writer. */
#ifndef EOSTAB_FILE_H
#define EOSTAB_FILE_H

#include <sys/stat.h>

#include "faults.h"

#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
#define CAN_SWITCH_LOCKS_OFF 1
#endif

typedef struct {
    hid_t id;
    void *image; /* the file's bytes, if libhdf5 reads them from memory */
} File;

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

static herr_t note_lock(unsigned depth, const H5E_error2_t *error, void *found) {
    (void)depth;
    if (error->desc && (strstr(error->desc, "unable to lock") || strstr(error->desc, "file locking")))
        *(int *)found = 1;
    return 0;
}

static int failed_on_lock(void) {
    int found = 0;
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note_lock, &found);
    return found;
}

/* libhdf5 would copy an image several times. These callbacks give it the one that we own instead. */
static void *same_image(size_t size, H5FD_file_image_op_t operation, void *image) {
    (void)size, (void)operation;
    return image;
}

static void *skip_copy(void *to, const void *from, size_t size, H5FD_file_image_op_t operation, void *image) {
    (void)from, (void)size, (void)operation, (void)image;
    return to;
}

static herr_t skip_free(void *memory, H5FD_file_image_op_t operation, void *image) {
    (void)memory, (void)operation, (void)image;
    return 0;
}

static void *same_owner(void *image) { return image; }

static herr_t keep_owner(void *image) {
    (void)image;
    return 0;
}

static int read_image(Reading *reading, File *file) {
    if (reading->file_bytes > (double)(SIZE_MAX / 2)) return too_large(reading);
    size_t size = (size_t)reading->file_bytes;
    if (!(file->image = malloc(size))) return too_large(reading);
    FILE *stream = fopen(reading->path, "rb");
    if (!stream) return system_failure(reading);
    int status = EOSTAB_OK;
    if (fread(file->image, 1, size, stream) != size)
        status = ferror(stream) ? system_failure(reading) : fail(reading, EOSTAB_DAMAGED_TABLE, "is truncated" AGAIN);
    fclose(stream);
    return status;
}

static int open_in_memory(Reading *reading, hid_t access, File *file) {
    int status = read_image(reading, file);
    if (status != EOSTAB_OK) return status;
    H5FD_file_image_callbacks_t callbacks = {same_image, skip_copy,  NULL,       skip_free,
                                             same_owner, keep_owner, file->image};
    /* libhdf5 wants a name that no file has, and /dev/null is never a folder. */
    if (H5Pset_fapl_core(access, 1, 0) >= 0 && H5Pset_file_image_callbacks(access, &callbacks) >= 0 &&
        H5Pset_file_image(access, file->image, (size_t)reading->file_bytes) >= 0)
        file->id = H5Fopen("/dev/null/eostab", H5F_ACC_RDONLY, access);
    return file->id < 0 ? hdf5_failure(reading) : EOSTAB_OK;
}

/* libhdf5 takes a lock all the same if it is too old, or if HDF5_USE_FILE_LOCKING tells it to. Should that fail, it
 * gets the whole file in memory, where there is nothing to lock. Call close_file whatever this returns. */
static int open_file(Reading *reading, File *file) {
    int status = EOSTAB_OK;
    *file = (File){-1, NULL};
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    if (access < 0) return hdf5_failure(reading);
#ifdef CAN_SWITCH_LOCKS_OFF
    H5Pset_file_locking(access, 0, 1);
#endif
    file->id = H5Fopen(reading->path, H5F_ACC_RDONLY, access);
    if (file->id < 0) status = failed_on_lock() ? open_in_memory(reading, access, file) : hdf5_failure(reading);
    H5Pclose(access);
    return status;
}

static void close_file(File *file) {
    if (file->id >= 0) H5Fclose(file->id);
    free(file->image);
}

#endif
