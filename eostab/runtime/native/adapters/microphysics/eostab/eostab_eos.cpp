// The table, and the calls to eostab, for AMReX-Astro Microphysics.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <string>

#ifdef __linux__
#include <sys/mman.h>
#endif

#include <AMReX.H>
#include <AMReX_ParallelDescriptor.H>
#include <eos_data.H>
#include <extern_parameters.H>
#include <network_properties.H>

#include <eostab_eos.H>
#include <eostab_hdf5.h>
#include <eostab_iteration.H>

#ifdef AMREX_USE_GPU
#if defined(AMREX_USE_SYCL) || !defined(AMREX_USE_GPU_RDC)
#error "on a GPU, eostab needs CUDA or HIP, with USE_GPU_RDC = TRUE"
#endif
#include <AMReX_Arena.H>
#include <AMReX_Gpu.H>
#include <eostab_inline.h>
#endif

// A GPU runs the inline header. A CPU calls the library, which chooses its vector instructions at run time.
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
#define EOSTAB_ON_DEVICE
#define EOSTAB_CALL(name, ...) eostab_inline::name(device_table, __VA_ARGS__)
#else
#define EOSTAB_CALL(name, ...) eostab_##name(host_table, __VA_ARGS__)
#endif

namespace eostab_eos {

AMREX_GPU_MANAGED bool input_is_constant;

// A call puts the mass fractions in the table's order on the stack, which needs a bound.
constexpr int most_species = NumSpec + 64;

AMREX_GPU_MANAGED bool by_average_ion;
AMREX_GPU_MANAGED bool in_table_order; // the network's mass fractions can be passed as they are
AMREX_GPU_MANAGED int species_count;   // of the table
AMREX_GPU_MANAGED int place_in_table[NumSpec];
AMREX_GPU_MANAGED eostab_table* device_table;

namespace {

// The block is made of whole huge pages, on which lookups miss the processor's address cache less often.
constexpr std::size_t huge_page = std::size_t{2} << 20;

struct Free {
    void operator()(void* memory) const { std::free(memory); }
};

std::unique_ptr<double, Free> block;
eostab_table* host_table;

// ---- Setting up ----

void refuse_table(const std::string& reason) {
    amrex::Abort("eostab: " + eos_rp::eostab_table + " " + reason);
}

// Returns the size of the block in bytes.
std::size_t read_and_broadcast() {
    eostab_table* opened = nullptr;
    if (amrex::ParallelDescriptor::IOProcessor()) {
        char message[EOSTAB_MESSAGE_SIZE];
        if (eostab_open(eos_rp::eostab_table.c_str(), &opened, message, sizeof message) != EOSTAB_OK) {
            amrex::Abort(std::string("eostab: ") + message + " (the path is the parameter eos.eostab_table)");
        }
        eostab_set_policy(opened, EOSTAB_POLICY_FLOOR);
    }
    const int reader = amrex::ParallelDescriptor::IOProcessorNumber();
    unsigned long bytes = (eostab_block_size(opened) + huge_page - 1) / huge_page * huge_page;
    amrex::ParallelDescriptor::Bcast(&bytes, 1, reader);
    block.reset(static_cast<double*>(std::aligned_alloc(huge_page, bytes)));
    if (!block) { refuse_table("does not fit in memory"); }
#ifdef MADV_HUGEPAGE
    madvise(block.get(), bytes, MADV_HUGEPAGE); // only a hint
#endif
    if (opened) { eostab_pack(opened, block.get(), bytes); }
    eostab_free(opened);
    amrex::ParallelDescriptor::Bcast(block.get(), bytes / sizeof(double), reader);
    if (eostab_unpack(block.get(), bytes, &host_table) != EOSTAB_OK) { refuse_table("did not reach every rank whole"); }
    return bytes;
}

// abar and zbar give the derivatives by composition in every run, so the table's charges must span the network's.
void check_charges() {
    int lightest = 0, heaviest = 0;
    for (int j = 0; j < species_count; ++j) {
        int charge;
        eostab_species(host_table, j, &charge, nullptr, nullptr, nullptr);
        if (charge > 0 && (lightest == 0 || charge < lightest)) { lightest = charge; }
        if (charge > heaviest) { heaviest = charge; }
    }
    if (lightest == heaviest) { refuse_table("has one element; add another, which derivatives by zbar need"); }
    for (int n = 0; n < NumSpec; ++n) {
        if (zion[n] > heaviest) {
            refuse_table("has no element as heavy as the network's " + short_spec_names_cxx[n] + "; add one");
        } else if (zion[n] < lightest && lightest > 1) {
            refuse_table("has no element as light as the network's " + short_spec_names_cxx[n] + "; add h1");
        }
    }
}

void match_species() {
    if (species_count > most_species) {
        refuse_table("has " + std::to_string(species_count) + " species, and this network allows " +
                     std::to_string(most_species) + "; build a table of the network's own species");
    }
    std::string missing;
    in_table_order = species_count == NumSpec;
    for (int n = 0; n < NumSpec; ++n) {
        const int Z = static_cast<int>(zion[n]), A = static_cast<int>(aion[n]);
        place_in_table[n] = Z == zion[n] && A == aion[n] ? eostab_species_index(host_table, Z, A) : -1;
        if (place_in_table[n] < 0) {
            char numbers[64];
            std::snprintf(numbers, sizeof numbers, " (Z = %g, A = %g)", zion[n], aion[n]);
            missing += (missing.empty() ? "" : ", ") + short_spec_names_cxx[n] + numbers;
        } else if (in_table_order) {
            // A nuclide may be listed twice, so its first place does not settle this.
            int charge, mass_number;
            eostab_species(host_table, n, &charge, &mass_number, nullptr, nullptr);
            in_table_order = charge == Z && mass_number == A;
        }
    }
    if (!missing.empty()) {
        refuse_table("lacks the network's " + missing +
                     "; build a table that lists every species, or set eos.eostab_average_ion = 1");
    }
}

void set_limits() {
    eostab_limits(host_table, &EOSData::mindens, &EOSData::maxdens, &EOSData::mintemp, &EOSData::maxtemp);
    EOSData::maxdens *= past_the_edge;
    EOSData::maxtemp *= past_the_edge;
    // The fits give a negative entropy in a few cold corners, and the host would ignore such an input.
    EOSData::mins = -EOSData::maxs;
}

#ifdef AMREX_USE_GPU
void copy_to_device(std::size_t bytes) {
    if (species_count >= eostab_inline::detail::MOST_NUCLIDES) {
        refuse_table("has too many species for a GPU; set eos.eostab_average_ion = 1, and use the table `elements`");
    }
    device_table = static_cast<eostab_table*>(amrex::The_Arena()->alloc(bytes));
    amrex::Gpu::htod_memcpy(device_table, block.get(), bytes);

    // The general inversion is recursive, so the compiler cannot size the stack of any kernel that calls the EOS. The
    // largest of those is the burner, and the estimate has room for three Jacobians and 8 KiB of states and rates.
    constexpr std::size_t estimate = 3 * sizeof(double) * (NumSpec + 1) * (NumSpec + 1) + 8192;
    const std::size_t for_host = eos_rp::eostab_host_stack_bytes < 0 ? estimate : eos_rp::eostab_host_stack_bytes;
    const std::size_t wanted = EOSTAB_DEVICE_STACK_BYTES + sizeof(double) * most_species + for_host;
    std::size_t stack = 0;
#ifdef AMREX_USE_HIP
    const bool enough = hipDeviceGetLimit(&stack, hipLimitStackSize) == hipSuccess &&
                        (stack >= wanted || hipDeviceSetLimit(hipLimitStackSize, wanted) == hipSuccess);
#else
    const bool enough = cudaDeviceGetLimit(&stack, cudaLimitStackSize) == cudaSuccess &&
                        (stack >= wanted || cudaDeviceSetLimit(cudaLimitStackSize, wanted) == cudaSuccess);
#endif
    if (!enough) {
        amrex::Abort("eostab: the GPU has no room for a stack of " + std::to_string(wanted) +
                     " bytes a thread; lower amrex.the_arena_init_size");
    }
}
#endif

// ---- One point ----

// Mass fractions in the table's order, or else the average ion.
struct Matter {
    const double* x;
    double abar, zbar;
};

// Inlined, each use would add its own copy of the kernel's variables to a GPU's stack.
AMREX_GPU_HOST_DEVICE AMREX_NO_INLINE int find(int pair, double first, double second, double guess,
                                               const Matter& matter, int extras, eostab_state& found) {
    if (pair == rho_and_T) {
        return matter.x ? EOSTAB_CALL(evaluate, first, second, matter.x, extras, &found)
                        : EOSTAB_CALL(evaluate_average, first, second, matter.abar, matter.zbar, extras, &found);
    }
    return matter.x ? EOSTAB_CALL(invert, pair, first, second, guess, matter.x, extras, &found)
                    : EOSTAB_CALL(invert_average, pair, first, second, guess, matter.abar, matter.zbar, extras, &found);
}

// Advection can leave pure hydrogen with abar a little below 1, or Y_e a little above.
AMREX_GPU_HOST_DEVICE Matter average_ion(double abar, double zbar) {
    if (1 - EOSTAB_FLOOR_TOLERANCE < abar && abar < 1) { abar = 1; }
    if (abar < zbar && zbar < (1 + EOSTAB_FLOOR_TOLERANCE) * abar) { zbar = abar; }
    return {nullptr, abar, zbar};
}

AMREX_GPU_HOST_DEVICE const char* inputs_named(int pair) {
    switch (pair) {
    case EOSTAB_RHO_ENERGY: return "rho, e";
    case EOSTAB_RHO_PRESSURE: return "rho, p";
    case EOSTAB_RHO_ENTHALPY: return "rho, h";
    case EOSTAB_T_PRESSURE: return "T, p";
    case EOSTAB_T_ENTHALPY: return "T, h";
    case EOSTAB_PRESSURE_ENTROPY: return "p, s";
    case EOSTAB_PRESSURE_ENTHALPY: return "p, h";
    default: return "rho, T";
    }
}

AMREX_GPU_HOST_DEVICE void refuse_state(const Request& request, int status) {
    double sum = 0;
    for (int n = 0; n < NumSpec; ++n) { sum += request.xn[n]; }
#define EOSTAB_STATE_FORMAT "%s; (%s) = (%.9g, %.9g), abar = %g, zbar = %g, sum of X = %g"
#ifdef EOSTAB_ON_DEVICE
    const char* reason = status == EOSTAB_TOO_HOT     ? "too hot for the table"
                         : status == EOSTAB_TOO_DENSE ? "too dense for the table"
                                                      : "the table has no such state";
    printf("eostab: " EOSTAB_STATE_FORMAT ", status %d\n", reason, inputs_named(request.pair), request.first,
           request.second, request.abar, request.zbar, sum, status);
    fail("the run cannot go on");
#else
    char text[512];
    std::snprintf(text, sizeof text,
                  EOSTAB_STATE_FORMAT ". The table ends at rho = %g and T = %g, and a greater input is shown as that.",
                  eostab_message(status), inputs_named(request.pair), request.first, request.second, request.abar,
                  request.zbar, sum, EOSData::maxdens, EOSData::maxtemp);
    fail(text);
#endif
}

} // namespace

void initialize() {
    finalize();
    input_is_constant = eos_rp::eos_input_is_constant;
#ifdef AUX_THERMO
    by_average_ion = true;
#else
    by_average_ion = eos_rp::eostab_average_ion;
#endif
    [[maybe_unused]] const std::size_t bytes = read_and_broadcast();
    if (!eostab_serves_any_mixture(host_table)) {
        refuse_table("is not a species table; build one whose composition is `species`");
    }
    species_count = eostab_species_count(host_table);
    if (!by_average_ion) { match_species(); }
    check_charges();
    set_limits();
#ifdef AMREX_USE_GPU
    copy_to_device(bytes);
#endif
}

void finalize() {
#ifdef AMREX_USE_GPU
    if (device_table) {
        amrex::Gpu::streamSynchronizeAll();
        amrex::The_Arena()->free(device_table);
        device_table = nullptr;
    }
#endif
    host_table = nullptr;
    block.reset();
}

AMREX_GPU_HOST_DEVICE void fail(const char* reason) {
#ifdef EOSTAB_ON_DEVICE
    // amrex::Abort does nothing on a GPU, except in a debug build.
    printf("eostab: %s\n", reason);
#ifdef __CUDA_ARCH__
    __trap();
#else
    __builtin_trap();
#endif
#else
    amrex::Abort(std::string("eostab: ") + reason);
#endif
}

AMREX_GPU_HOST_DEVICE void solve(const Request& request, eostab_state& found) {
    double x[most_species];
    Matter matter = {request.xn, 0, 0};
    if (by_average_ion) {
        matter = average_ion(request.abar, request.zbar);
    } else if (!in_table_order) {
        for (int j = 0; j < species_count; ++j) { x[j] = 0; }
        for (int n = 0; n < NumSpec; ++n) { x[place_in_table[n]] += request.xn[n]; }
        matter.x = x;
    }
    // A mixture has no derivatives by abar and zbar of its own. They are those of its average ion.
    const bool borrows = matter.x && (request.extras & EOSTAB_WITH_AVERAGE_DERIVATIVES);
    const int extras =
        borrows ? (request.extras & ~EOSTAB_WITH_AVERAGE_DERIVATIVES) | EOSTAB_WITH_MEANS : request.extras;

    int status = EOSTAB_OK;
    const bool seeks_rho = request.pair > EOSTAB_RHO_ENTHALPY;
    const auto look_up = [&](double rho, double T, int wanted) {
        return find(rho_and_T, rho, T, 0, matter, wanted, found) == EOSTAB_OK;
    };
    if (!seeks_rho || !iterate_from_guess(request, look_up, extras, found)) {
        const double guess = seeks_rho ? request.rho : request.T;
        status = find(request.pair, request.first, request.second, guess, matter, extras, found);
    }
    // The host's floors, small_dens and small_temp, may lie above the table's.
    if (status == EOSTAB_OK && (found.rho < EOSData::mindens || found.T < EOSData::mintemp)) {
        const double rho = std::fmax(found.rho, EOSData::mindens), T = std::fmax(found.T, EOSData::mintemp);
        status = find(rho_and_T, rho, T, 0, matter, extras, found);
    }
    if (status == EOSTAB_OK && borrows) {
        eostab_state average;
        status = find(rho_and_T, found.rho, found.T, 0, {nullptr, found.abar, found.zbar},
                      EOSTAB_WITH_AVERAGE_DERIVATIVES, average);
        found.dP_dabar = average.dP_dabar;
        found.dP_dzbar = average.dP_dzbar;
        found.de_dabar = average.de_dabar;
        found.de_dzbar = average.de_dzbar;
    }
    if (status != EOSTAB_OK) { refuse_state(request, status); }
}

} // namespace eostab_eos
