// Stand-ins for the few declarations of AMReX and Microphysics that the adapter uses.
#ifndef STAND_INS_H
#define STAND_INS_H

#include <cstdio>
#include <cstdlib>
#include <string>

#define AMREX_INLINE inline
#define AMREX_NO_INLINE __attribute__((noinline))
#ifdef __CUDACC__
#define AMREX_USE_GPU
#define AMREX_USE_GPU_RDC
#define AMREX_GPU_HOST_DEVICE __host__ __device__
#define AMREX_GPU_MANAGED __managed__
#else
#define AMREX_GPU_HOST_DEVICE
#define AMREX_GPU_MANAGED
#endif

namespace amrex {
using Real = double;
using Long = long;

inline void (*at_finalize)();
inline void ExecOnFinalize(void (*function)()) { at_finalize = function; }

inline void Abort(const std::string& message) {
    std::puts(message.c_str());
    std::exit(3);
}

namespace ParallelDescriptor {
bool IOProcessor();
inline int IOProcessorNumber() { return 0; }
inline void ReduceLongSum(Long*, int) {}
void broadcast_bytes(void* data, std::size_t bytes);
template <typename T> void Bcast(T* data, std::size_t count, int) { broadcast_bytes(data, count * sizeof(T)); }
} // namespace ParallelDescriptor

// These are only compiled, and never linked.
struct Arena {
    void* alloc(std::size_t bytes);
    void free(void* memory);
};
Arena* The_Arena();
namespace Gpu {
void htod_memcpy(void* to, const void* from, std::size_t bytes);
void streamSynchronizeAll();
} // namespace Gpu
} // namespace amrex

namespace eos_rp {
inline std::string eostab_table;
inline bool eostab_average_ion, eos_input_is_constant, use_eos_coulomb = true;
inline double prad_limiter_rho_c = -1, prad_limiter_delta_rho = -1;
inline int eostab_host_stack_bytes;
} // namespace eos_rp

namespace EOSData {
extern AMREX_GPU_MANAGED double mindens, mintemp, mins, maxs;
}

// The driver can change the network's nuclides.
constexpr int NumSpec = 4;
extern AMREX_GPU_MANAGED double aion[NumSpec], zion[NumSpec];
inline const std::string short_spec_names_cxx[NumSpec] = {"first", "second", "third", "fourth"};

enum eos_input_t {
    eos_input_rt, eos_input_rh, eos_input_tp, eos_input_rp, eos_input_re, eos_input_ps, eos_input_ph, eos_input_th
};

#define HAS(name, member) template <typename State> concept has_##name = requires(State state) { state.member; };
HAS(energy, e) HAS(pressure, p) HAS(enthalpy, h) HAS(entropy, s) HAS(eta, eta) HAS(xne_xnp, xne) HAS(pele_ppos, pele)
HAS(dpdA, dpdA) HAS(dpdZ, dpdZ) HAS(dedA, dedA) HAS(dedZ, dedZ)
#undef HAS

// The least and the most that a host's state has. Between them lie the two that its burners pass.
#define SMALL_MEMBERS(X) X(rho) X(T) X(abar) X(zbar) X(mu_e) X(mu) X(e) X(dedr) X(dedT) X(cv)
#define FURTHER_MEMBERS(X)                                                                                             \
    X(p) X(dpdr) X(dpdT) X(dpde) X(dpdr_e) X(cp) X(gam1) X(cs) X(h) X(dhdr) X(dhdT) X(s) X(dsdr) X(dsdT) X(eta) X(xne) \
    X(xnp) X(pele) X(ppos) X(dpdA) X(dpdZ) X(dedA) X(dedZ)
#define DECLARE(name) double name = -1;
struct SmallState {
    double xn[NumSpec];
    SMALL_MEMBERS(DECLARE)
};
struct BurnState : SmallState {
    double dedA = -1, dedZ = -1;
    int n_rhs = 0;
};
struct JacobianState : SmallState {
    double dedA = -1, dedZ = -1;
};
struct FullState : SmallState {
    FURTHER_MEMBERS(DECLARE)
};
#undef DECLARE

#endif
