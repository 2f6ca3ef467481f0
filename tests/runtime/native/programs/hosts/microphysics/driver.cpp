// Usage: driver table=PATH NAME=NUMBER...
// Makes one call of the adapter, on a rank that gets the table only by broadcast, and prints the state.
#include <cmath>
#include <cstring>
#include <map>

#include <actual_eos.H>

AMREX_GPU_MANAGED double aion[NumSpec], zion[NumSpec];
namespace EOSData {
AMREX_GPU_MANAGED double mindens, maxdens, mintemp, maxtemp, mins = 1e-200, maxs = 1e200;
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
__global__ void call_on_device(eos_input_t mode, FullState* states) { actual_eos(mode, states[threadIdx.x]); }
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

    actual_eos_init();
    actual_eos_finalize();
    is_reader = false;
    eos_rp::eostab_table = "no such file";
    actual_eos_init();

    // As in the host, the floors may be raised, and a rho or T past the greatest is lowered without a word.
    EOSData::mintemp = std::fmax(EOSData::mintemp, given["small_temp"]);
    EOSData::mindens = std::fmax(EOSData::mindens, given["small_dens"]);
    if (state.T > EOSData::maxtemp) state.T = EOSData::maxtemp;
    if (state.rho > EOSData::maxdens) state.rho = EOSData::maxdens;

    const auto mode = static_cast<eos_input_t>(given["mode"]);
    if (!is_input_valid(mode)) return 1;
    if (given["small_state"] != 0)
        actual_eos(mode, static_cast<SmallState&>(state));
    else
        actual_eos(mode, state);
#define PRINT(name) std::printf("%s %.17g\n", #name, name);
#define PRINT_MEMBER(name) std::printf("%s %.17g\n", #name, state.name);
    using namespace EOSData;
    SMALL_MEMBERS(PRINT_MEMBER) FURTHER_MEMBERS(PRINT_MEMBER)
    PRINT(mindens) PRINT(maxdens) PRINT(mintemp) PRINT(maxtemp) PRINT(mins)
    actual_eos_finalize();
}
