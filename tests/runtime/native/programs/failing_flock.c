/* To be preloaded: flock fails with the errno in FLOCK_ERRNO, as on some cluster file systems, and says so. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

int flock(int file, int operation);

int flock(int file, int operation) {
    (void)file, (void)operation;
    fputs("flock\n", stderr);
    errno = atoi(getenv("FLOCK_ERRNO"));
    return -1;
}
