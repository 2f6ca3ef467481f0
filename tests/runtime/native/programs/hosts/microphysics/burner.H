// A small stiff burner, which calls the EOS as Microphysics's integrators do: with every trial, before it judges it.
// The network's first species turns into its third, at constant density.
#ifndef BURNER_H
#define BURNER_H

#include <cmath>

#include <actual_eos.H>

// The state once this much fuel is left. Each gram of fuel gives 8e17 erg, as carbon does on its way to nickel.
AMREX_GPU_HOST_DEVICE inline BurnState with_fuel(BurnState state, double fuel) {
    const double burnt = state.xn[0] - fuel;
    state.xn[0] = fuel;
    state.xn[2] += burnt;
    state.e += 8e17 * burnt;
    double ions = 0, electrons = 0;
    for (int n = 0; n < NumSpec; n++) {
        ions += state.xn[n] / aion[n];
        electrons += state.xn[n] * zion[n] / aion[n];
    }
    state.abar = 1 / ions;
    state.zbar = electrons / ions;
    actual_eos(eos_input_re, state);
    return state;
}

AMREX_GPU_HOST_DEVICE inline double fuel_rate(const BurnState& state) {
    return -state.xn[0] * std::pow(state.T / 1e9, 12.0);
}

// Heun's method, with Euler's for the error. Each step starts far too long, so that its trials overshoot wildly.
AMREX_GPU_HOST_DEVICE inline void burn(SmallState& start, double duration) {
    BurnState state;
    static_cast<SmallState&>(state) = start;
    actual_eos(eos_input_rt, state);
    for (double left = duration, step = duration; left > 0 && state.xn[0] > 1e-9;) {
        const double euler = state.xn[0] + step * fuel_rate(state);
        const double heun = (state.xn[0] + euler + step * fuel_rate(with_fuel(state, euler))) / 2;
        const BurnState next = with_fuel(state, heun);
        if (std::fabs(heun - euler) < 1e-3 * state.xn[0]) {
            state = next;
            step = left -= step;
        } else {
            step /= 3;
        }
    }
    start = state;
}

#endif
