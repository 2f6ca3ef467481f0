// A stand-in for the two calls of MPI that the adapter makes.
#pragma once

#include <cstdio>
#include <cstdlib>

enum { MPI_COMM_WORLD };

inline void MPI_Comm_rank(int, int *rank) { *rank = 0; }

inline void MPI_Abort(int, int status) {
    std::fputs("MPI_Abort\n", stderr);
    std::_Exit(status);
}
