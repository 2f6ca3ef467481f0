// eostab as an EOS of AMReX-Astro Microphysics. It fills every member of a state that the Helmholtz EOS fills.
#ifndef ACTUAL_EOS_H
#define ACTUAL_EOS_H

#include <string_view>
#include <type_traits>

#include <AMReX.H>
#include <eos_data.H>
#include <eos_type.H>
#include <extern_parameters.H>

#include <eostab_eos.H>

static_assert(std::is_same_v<amrex::Real, double>, "eostab needs PRECISION = DOUBLE");

constexpr std::string_view eos_name = "eostab";

namespace eostab_eos {

// The integrators pass burn_t, and eos_re_extra_t for a Jacobian. No state of the hydrodynamics has dedA and lacks p.
template <typename State>
constexpr bool is_trial = has_dedA<State> && !has_pressure<State>;

// burn_t has dedA and dedZ, but only true SDC reads them. In other builds it gets those of ideal ions, at no cost.
#ifdef TRUE_SDC
template <typename State>
constexpr bool reads_derivatives = has_dedA<State> || has_dpdA<State>;
#else
template <typename State>
constexpr bool reads_derivatives = (has_dedA<State> || has_dpdA<State>) && !requires(State state) { state.n_rhs; };
#endif

// Only what this kind of state has room for is computed.
template <typename State>
constexpr int extras_of = EOSTAB_WITHOUT_FLAGS | (has_entropy<State> ? 0 : EOSTAB_WITHOUT_ENTROPY) |
                          (has_eta<State> ? EOSTAB_WITH_ETA : 0) |
                          (has_xne_xnp<State> || has_pele_ppos<State> ? EOSTAB_WITH_ELECTRONS : 0) |
                          (reads_derivatives<State> ? EOSTAB_WITH_AVERAGE_DERIVATIVES : 0);

// A mode's pair, and the members that hold its two inputs. A member that the state lacks is null.
struct Inputs {
    int pair;
    amrex::Real *first, *second;
};

template <typename State>
AMREX_GPU_HOST_DEVICE AMREX_INLINE Inputs inputs_of(eos_input_t mode, State& state) {
    amrex::Real *p = nullptr, *e = nullptr, *h = nullptr, *s = nullptr;
    if constexpr (has_pressure<State>) { p = &state.p; }
    if constexpr (has_energy<State>) { e = &state.e; }
    if constexpr (has_enthalpy<State>) { h = &state.h; }
    if constexpr (has_entropy<State>) { s = &state.s; }
    switch (mode) {
    case eos_input_rt: return {rho_and_T, &state.rho, &state.T};
    case eos_input_re: return {EOSTAB_RHO_ENERGY, &state.rho, e};
    case eos_input_rp: return {EOSTAB_RHO_PRESSURE, &state.rho, p};
    case eos_input_rh: return {EOSTAB_RHO_ENTHALPY, &state.rho, h};
    case eos_input_tp: return {EOSTAB_T_PRESSURE, &state.T, p};
    case eos_input_th: return {EOSTAB_T_ENTHALPY, &state.T, h};
    case eos_input_ps: return {EOSTAB_PRESSURE_ENTROPY, p, s};
    case eos_input_ph: return {EOSTAB_PRESSURE_ENTHALPY, p, h};
    }
    return {rho_and_T, nullptr, nullptr};
}

template <typename State>
AMREX_GPU_HOST_DEVICE AMREX_INLINE void fill(const eostab_state& found, State& state) {
    const double volume = 1 / found.rho;
    state.rho = found.rho;
    state.T = found.T;
    state.mu = state.abar / (1 + state.zbar);
    if constexpr (has_energy<State>) {
        state.e = found.energy;
        state.dedr = found.de_drho;
        state.dedT = state.cv = found.cv;
    }
    if constexpr (has_pressure<State>) {
        state.p = found.pressure;
        state.dpdr = found.dP_drho;
        state.dpdT = found.dP_dT;
        state.dpde = found.dP_dT / found.cv;
        state.dpdr_e = found.dP_drho - state.dpde * found.de_drho;
        state.cp = found.cp;
        state.gam1 = found.gamma1;
        state.cs = found.sound_speed;
    }
    if constexpr (has_enthalpy<State>) {
        state.h = found.enthalpy;
        state.dhdr = (found.dP_drho - found.T * found.dP_dT * volume) * volume;
        state.dhdT = found.cv + found.dP_dT * volume;
    }
    if constexpr (has_entropy<State>) {
        state.s = found.entropy;
        state.dsdr = -found.dP_dT * volume * volume;
        state.dsdT = found.cv / found.T;
    }
    if constexpr (has_eta<State>) { state.eta = found.eta; }
    // As in the Helmholtz EOS, the positrons are counted with the electrons.
    if constexpr (has_xne_xnp<State>) {
        state.xne = found.lepton_density;
        state.xnp = 0;
    }
    if constexpr (has_pele_ppos<State>) {
        state.pele = found.electron_pressure;
        state.ppos = 0;
    }
    if constexpr (has_dpdA<State>) { state.dpdA = found.dP_dabar; }
    if constexpr (has_dpdZ<State>) { state.dpdZ = found.dP_dzbar; }
    if constexpr (has_dedA<State>) { state.dedA = found.de_dabar; }
    if constexpr (has_dedZ<State>) { state.dedZ = found.de_dzbar; }
}

} // namespace eostab_eos

AMREX_INLINE void actual_eos_init() { eostab_eos::initialize(); }

AMREX_INLINE void actual_eos_finalize() { eostab_eos::finalize(); }

template <typename Mode>
AMREX_GPU_HOST_DEVICE AMREX_INLINE bool is_input_valid(Mode) {
    static_assert(std::is_same_v<Mode, eos_input_t>, "the mode must be an eos_input_t");
    return true;
}

template <typename Mode, typename State>
AMREX_GPU_HOST_DEVICE AMREX_INLINE void actual_eos(Mode mode, State& state) {
    static_assert(std::is_same_v<Mode, eos_input_t>, "the mode must be an eos_input_t");
    using namespace eostab_eos;
    const Inputs given = inputs_of(mode, state);
    if (!given.first || !given.second) {
        fail("this kind of state lacks an input of the mode");
        return;
    }
    const double first = *given.first, second = *given.second;
    const Request request = {given.pair, first,      second,     state.rho,        state.T,
                             state.xn,   state.abar, state.zbar, extras_of<State>, is_trial<State>};
    eostab_state found;
    solve(request, found);
    if constexpr (has_dedA<State> && !reads_derivatives<State>) { set_ideal_derivatives(request, found); }
    fill(found, state);
    if (input_is_constant && given.pair != rho_and_T) {
        *given.second = second;
        if (given.first != &state.rho && given.first != &state.T) { *given.first = first; }
    }
}

#endif
