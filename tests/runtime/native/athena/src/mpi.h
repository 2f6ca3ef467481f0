// A stand-in for the one call of MPI that the adapter makes.
#pragma once

#include <cstdio>
#include <cstdlib>

enum { MPI_COMM_WORLD };

inline void MPI_Abort(int, int status) {
    std::fputs("MPI_Abort\n", stderr);
    std::_Exit(status);
}
