// What actual_eos.H needs of eostab_eos.cpp. Only that file compiles eostab's kernel for a GPU.
#ifndef EOSTAB_EOS_H
#define EOSTAB_EOS_H

#include <AMReX.H>
#include <eostab.h>

namespace eostab_eos {

constexpr int rho_and_T = 0; // the `pair` of a plain lookup

// The host lowers rho and T to EOSData's maxima without a word. So those lie this much past the table's edges, and what
// was lowered is still refused.
constexpr double past_the_edge = 1 + 1e-9;

struct Request {
    int pair; // an eostab_pair, or rho_and_T
    double first, second;
    double rho, T;    // as the state came in: the guess, where they are not inputs
    const double* xn; // in the network's order
    double abar, zbar;
    int extras;
};

extern AMREX_GPU_MANAGED bool input_is_constant;

// Reads the table on one rank, shares it with the others and with the GPU, and sets the limits in EOSData.
void initialize();

void finalize();

// Finds the state, raised to the host's floors. Any fault ends the run.
AMREX_GPU_HOST_DEVICE void solve(const Request& request, eostab_state& found);

// Ends the run, from a GPU too.
AMREX_GPU_HOST_DEVICE void fail(const char* reason);

} // namespace eostab_eos

#endif
