// What actual_eos.H needs of eostab_eos.cpp. Only that file compiles eostab's kernel for a GPU.
#ifndef EOSTAB_EOS_H
#define EOSTAB_EOS_H

#include <AMReX.H>
#include <eostab.h>

namespace eostab_eos {

constexpr int rho_and_T = 0; // the `pair` of a plain lookup

struct Request {
    int pair; // an eostab_pair, or rho_and_T
    double first, second;
    double rho, T;    // as the state came in: the guess, where they are not inputs
    const double* xn; // in the network's order
    double abar, zbar;
    int extras;
    bool is_trial; // a burner's, which may be anything and must not stop the run
};

extern AMREX_GPU_MANAGED bool input_is_constant;

// Reads the table on one rank, checks it against the run, and shares it with the other ranks and the GPU.
void initialize();

// Logs how often states were floored or mended, and frees the table.
void finalize();

// Finds the state, raised to the host's floors. A fault ends the run, unless the request is a trial.
AMREX_GPU_HOST_DEVICE void solve(const Request& request, eostab_state& found);

// Ends the run, from a GPU too.
AMREX_GPU_HOST_DEVICE void fail(const char* reason);

// Sets the derivatives by abar and zbar, given what one more mole of ions in a gram adds to e and P at constant Y_e.
// They follow from this: scaling rho and scaling every abundance change a volume of matter in the same way.
AMREX_GPU_HOST_DEVICE inline void set_mean_derivatives(const Request& request, double e_per_mole, double P_per_mole,
                                                       eostab_state& found) {
    const double per_abar = 1 / request.abar, per_zbar = 1 / request.zbar;
    const double e_scaled = found.energy + found.rho * found.de_drho, P_scaled = found.rho * found.dP_drho;
    found.de_dabar = -e_scaled * per_abar;
    found.dP_dabar = -P_scaled * per_abar;
    found.de_dzbar = (e_scaled - e_per_mole * per_abar) * per_zbar;
    found.dP_dzbar = (P_scaled - P_per_mole * per_abar) * per_zbar;
}

// The same for ions that are an ideal gas.
AMREX_GPU_HOST_DEVICE inline void set_ideal_derivatives(const Request& request, eostab_state& found) {
    const double RT = 8.314462618e7 * found.T; // erg/mol
    set_mean_derivatives(request, 1.5 * RT, found.rho * RT, found);
}

} // namespace eostab_eos

#endif
