// The four modes that seek rho, by Newton's method on eostab's lookups.
#ifndef EOSTAB_ITERATION_H
#define EOSTAB_ITERATION_H

#include <cmath>

#include <eos_data.H>

#include <eostab_eos.H>

namespace eostab_eos {

// Whether the mode seeks rho alone. The others that seek rho are given p, and seek T too.
AMREX_GPU_HOST_DEVICE inline bool on_isotherm(int pair) {
    return pair == EOSTAB_T_PRESSURE || pair == EOSTAB_T_ENTHALPY;
}

AMREX_GPU_HOST_DEVICE inline double limited(double x, double low, double high) {
    return std::fmax(low, std::fmin(x, high));
}

// How far a quantity is from its wanted value, relative to its size, with its derivatives by ln rho and ln T. Where
// both values are positive this is a logarithm, since most quantities are close to powers of rho and T.
struct Miss {
    double gap, by_rho, by_T;
};

AMREX_GPU_HOST_DEVICE inline Miss miss_of(double wanted, double value, double by_rho, double by_T) {
    if (wanted > 0 && value > 0) { return {std::log(wanted / value), by_rho / value, by_T / value}; }
    const double scale = std::fabs(wanted) + std::fabs(value) + std::fabs(by_T);
    return {(wanted - value) / scale, by_rho / scale, by_T / scale};
}

struct Step {
    double ln_rho, ln_T;
    bool is_done;
};

AMREX_GPU_HOST_DEVICE inline Step newton_step(const Request& request, const eostab_state& at) {
    // The search ends at a step this short, or where the inputs are met to the rounding of ln rho and ln T.
    constexpr double shortest_step = 1e-12, rounding = 2e-14;
    const double heating = at.dP_dT / at.rho;
    const double p = request.pair == EOSTAB_T_PRESSURE ? request.second : request.first;
    const Miss P = miss_of(p, at.pressure, at.rho * at.dP_drho, at.T * at.dP_dT);
    const Miss q = request.pair == EOSTAB_T_PRESSURE ? P
                   : request.pair == EOSTAB_PRESSURE_ENTROPY
                       ? miss_of(request.second, at.entropy, -heating, at.cv)
                       : miss_of(request.second, at.enthalpy, at.dP_drho - at.T * heating, at.T * (at.cv + heating));
    Step step = {0, 0, std::fabs(q.gap) <= rounding};
    if (on_isotherm(request.pair)) {
        if (q.by_rho == 0) { return step; }
        step.ln_rho = q.gap / q.by_rho;
        // Where radiation dominates, what is left of P goes as rho itself.
        if (request.pair == EOSTAB_T_PRESSURE && at.chi_rho < 0.5 && step.ln_rho > 0) {
            step.ln_rho = std::log1p((p / at.pressure - 1) / at.chi_rho);
        }
    } else {
        const double determinant = P.by_rho * q.by_T - P.by_T * q.by_rho;
        step.is_done = step.is_done && std::fabs(P.gap) <= rounding;
        if (determinant == 0) { return step; }
        step.ln_rho = (P.gap * q.by_T - P.by_T * q.gap) / determinant;
        step.ln_T = (P.by_rho * q.gap - P.gap * q.by_rho) / determinant;
        // In degenerate matter, P and h go as T itself. This step cools it ten times at most.
        if (request.pair == EOSTAB_PRESSURE_ENTHALPY && at.chi_T < 0.3) {
            step.ln_T = std::log1p(std::fmax(step.ln_T, -0.9));
        }
    }
    step.is_done = step.is_done || (std::fabs(step.ln_rho) <= shortest_step && std::fabs(step.ln_T) <= shortest_step);
    return step;
}

// A start for a mode that is given p, when the state holds no usable T. It need only be right to a few powers of ten.
AMREX_GPU_HOST_DEVICE inline void estimate_state(const Request& request, double& rho, double& T) {
    constexpr double degenerate = 1e15; // P/rho^(4/3) of relativistic electrons, roughly
    constexpr double gas = 5e7;         // P/(rho T) of an ideal gas with 0.6 particles for each nucleon
    constexpr double photons = 2.5e-15; // P/T^4
    const double p = request.first;
    // h rho/P is between 2.5 and 4 in every gas.
    rho = request.pair == EOSTAB_PRESSURE_ENTHALPY ? 3 * p / request.second : std::pow(p / degenerate, 0.75);
    T = std::fmin(std::pow(p / photons, 0.25), p / (gas * rho));
}

// Seeks rho by Newton's method from the state's last values, and returns false to leave the point to eostab's search.
// That search takes no guess of T and must choose among all solutions, so it is slower. For (T, h) this also decides
// the answer: h has a minimum on an isotherm, so most values belong to two densities, and the host expects the one on
// the side of its guess.
//
// look_up(rho, T, extras) fills `found`, and returns whether it could.
template <typename LookUp>
AMREX_GPU_HOST_DEVICE bool iterate_from_guess(const Request& request, LookUp look_up, int extras,
                                              const eostab_state& found) {
    constexpr int most_steps = 24;
    constexpr int most_crossings = 4;      // of the melting line; steps toward a partly molten state cross it forever
    constexpr double last_step = 1e-6;     // the error after it is about its square
    constexpr double longest_T_step = 2.3; // a factor of ten
    // A long step in (T, h) could cross the minimum.
    const double longest_rho_step = request.pair == EOSTAB_T_ENTHALPY ? 1 : request.pair == EOSTAB_T_PRESSURE ? 12 : 5;
    // NaN, infinities and the like are left to the search, which names the fault.
    if (!(1e-100 < request.first && request.first < 1e100 && std::fabs(request.second) < 1e100)) { return false; }
    if (request.pair != EOSTAB_PRESSURE_ENTROPY && request.second < 1e-100) { return false; }

    double rho = request.rho, T = on_isotherm(request.pair) ? request.first : request.T;
    if (!on_isotherm(request.pair) && !(T >= EOSData::mintemp && rho >= EOSData::mindens)) {
        estimate_state(request, rho, T);
    }
    int crossings = 0;
    int wanted = EOSTAB_NO_EXTRAS; // until the step that should be the last
    for (int k = 0; k < most_steps; ++k) {
        rho = limited(rho, EOSData::mindens, EOSData::maxdens / past_the_edge);
        if (!on_isotherm(request.pair)) { T = limited(T, EOSData::mintemp, EOSData::maxtemp / past_the_edge); }
        const bool is_stuck = k > 0 && rho == found.rho && T == found.T;
        const double last_phase = k > 0 ? found.solid_fraction : 0;
        if (!look_up(rho, T, wanted) || (found.flags & EOSTAB_FLAG_UNSTABLE)) { break; }
        if (found.solid_fraction != last_phase && ++crossings > most_crossings) { break; }
        const Step step = newton_step(request, found);
        if (step.is_done && wanted == extras) { return true; }
        if (is_stuck) { break; }
        const bool is_close = std::fabs(step.ln_rho) < last_step && std::fabs(step.ln_T) < last_step;
        wanted = step.is_done || is_close ? extras : EOSTAB_NO_EXTRAS;
        if (step.is_done) { continue; }
        rho *= std::exp(limited(step.ln_rho, -longest_rho_step, longest_rho_step));
        T *= std::exp(limited(step.ln_T, -longest_T_step, longest_T_step));
    }
    return false;
}

} // namespace eostab_eos

#endif
