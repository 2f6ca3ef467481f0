/* open_with_traps TABLE: a host that traps floating-point exceptions survives a libhdf5 that raises one. */
#define _GNU_SOURCE
#include <fenv.h>
#include <hdf5.h>

#include "check.h"

enum { TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };
static int raised;

/* The linker sends here the loader's calls of H5open, which HDF5's macros make before any use of its constants. */
herr_t __real_H5open(void);
herr_t __wrap_H5open(void) {
    raised++;
    feraiseexcept(FE_INVALID);
    return __real_H5open();
}

int main(int argc, char **argv) {
    eostab_table *table;
    feenableexcept(TRAPS);
    const int traps = fegetexcept(); /* none, on a processor that cannot trap */
    CHECK(argc == 2 && eostab_open(argv[1], &table, NULL, 0) == EOSTAB_OK && raised);
    CHECK(fegetexcept() == traps && !fetestexcept(TRAPS));
    eostab_free(table);
    return 0;
}
