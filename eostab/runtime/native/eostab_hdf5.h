/* Opens a table file. Compile loader/open.c beside the kernel, and link with libhdf5 and the system's threads. */
#ifndef EOSTAB_HDF5_H
#define EOSTAB_HDF5_H

#include "eostab.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Room for any message of eostab_open. */
#define EOSTAB_MESSAGE_SIZE 512

/* Room for any line of eostab_describe. */
#define EOSTAB_DESCRIPTION_SIZE 2048

/* Reads the table at `path` into memory, and verifies its version, types, shapes and checksums. It needs no
 * file lock, and closes the file before it returns. Free the table with eostab_free; on failure *table is NULL.
 *
 * Unless `message` is NULL it receives a line that names the file and the fault, or "" on success, cut to fit
 * `message_size` bytes with its terminating zero.
 *
 * Floating-point traps are off while it runs.
 *
 * Calls from several threads take turns. If libhdf5 is not thread safe, no other thread may use it meanwhile. */
int eostab_open(const char *path, eostab_table **table, char *message, size_t message_size);

/* One line for a run's log: the path, the checksum of each group that lookups read, and the entry `physics` of the
 * table's config, as in "radiation: false". It reads no arrays. On failure the line names the fault. */
int eostab_describe(const char *path, char *text, size_t text_size);

#ifdef __cplusplus
}
#endif

#endif
