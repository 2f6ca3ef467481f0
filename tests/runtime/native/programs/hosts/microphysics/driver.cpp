// Usage: driver table=PATH NAME=NUMBER...
// Makes one call of the adapter, or with `burn` a whole burn, on a rank that gets the table only by broadcast.
// It prints the state, and the adapter's log.
#include <cmath>
#include <cstring>
#include <map>

#include <actual_eos.H>

#include "burner.H"

AMREX_GPU_MANAGED double aion[NumSpec], zion[NumSpec];
namespace EOSData {
AMREX_GPU_MANAGED double mindens, mintemp, mins = 1e-200, maxs = 1e200;
}

// The process is first the rank that reads, whose broadcasts are recorded, and then one that receives them.
static bool is_reader = true;
static std::string recording;
static std::size_t replayed;

bool amrex::ParallelDescriptor::IOProcessor() { return is_reader; }

void amrex::ParallelDescriptor::broadcast_bytes(void* data, std::size_t bytes) {
    if (is_reader)
        recording.append(static_cast<char*>(data), bytes);
    else
        replayed += recording.copy(static_cast<char*>(data), bytes, replayed);
}

#ifdef __CUDACC__
__global__ void call_on_device(eos_input_t mode, FullState* states) {
    burn(states[threadIdx.x], 1);
    actual_eos(mode, states[threadIdx.x]);
}
#endif

int main(int count, char** arguments) {
    std::map<std::string, double> given;
    eos_rp::eostab_table = std::strchr(arguments[1], '=') + 1;
    for (int k = 2; k < count; k++) {
        char* equals = std::strchr(arguments[k], '=');
        given[std::string(arguments[k], equals)] = std::atof(equals + 1);
    }
    FullState state;
    for (int n = 0; n < NumSpec; n++) {
        zion[n] = given["Z" + std::to_string(n)];
        aion[n] = given["A" + std::to_string(n)];
        state.xn[n] = given["X" + std::to_string(n)];
    }
#define READ(name) if (given.count(#name)) state.name = given[#name];
    SMALL_MEMBERS(READ) FURTHER_MEMBERS(READ)
    eos_rp::eostab_average_ion = given["average_ion"] != 0;
    eos_rp::eos_input_is_constant = given["input_is_constant"] != 0;
    eos_rp::use_eos_coulomb = given["no_coulomb"] == 0;
    eos_rp::prad_limiter_rho_c = eos_rp::prad_limiter_delta_rho = given["prad_limiter"];

    actual_eos_init();
    actual_eos_finalize();
    is_reader = false;
    eos_rp::eostab_table = "no such file";
    actual_eos_init();
    is_reader = true;

    // As in the host, the floors may be raised.
    EOSData::mintemp = std::fmax(EOSData::mintemp, given["small_temp"]);
    EOSData::mindens = std::fmax(EOSData::mindens, given["small_dens"]);

    const auto mode = static_cast<eos_input_t>(given["mode"]);
    if (!is_input_valid(mode)) return 1;
    const auto call_with = [&](auto part) {
        static_cast<SmallState&>(part) = state;
        actual_eos(mode, part);
        static_cast<SmallState&>(state) = part;
        if constexpr (has_dedA<decltype(part)>) { state.dedA = part.dedA, state.dedZ = part.dedZ; }
    };
    if (given["small_state"] != 0)
        call_with(SmallState{});
    else if (given["burn_state"] != 0)
        call_with(BurnState{});
    else if (given["jacobian_state"] != 0)
        call_with(JacobianState{});
    else if (given["burn"] != 0)
        burn(state, given["burn"]);
    else
        actual_eos(mode, state);
#define PRINT(name) std::printf("%s %.17g\n", #name, name);
#define PRINT_MEMBER(name) std::printf("%s %.17g\n", #name, state.name);
    using namespace EOSData;
    SMALL_MEMBERS(PRINT_MEMBER) FURTHER_MEMBERS(PRINT_MEMBER)
    PRINT(mindens) PRINT(mintemp) PRINT(mins)
    amrex::at_finalize(); // as in a host that never calls the EOS's own
}
