// The table, and the calls to eostab, for AMReX-Astro Microphysics.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <iostream>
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
#define EOSTAB_COUNT(counter) atomicAdd(&counter, 1)
#else
#define EOSTAB_CALL(name, ...) eostab_##name(host_table, __VA_ARGS__)
#define EOSTAB_COUNT(counter) __atomic_fetch_add(&counter, 1, __ATOMIC_RELAXED)
#endif

namespace eostab_eos {

// A call puts the mass fractions in the table's order on the stack, which needs a bound.
constexpr int most_species = NumSpec + 64;

AMREX_GPU_MANAGED bool input_is_constant, by_average_ion;
AMREX_GPU_MANAGED bool in_table_order; // the network's mass fractions can be passed as they are
AMREX_GPU_MANAGED int species_count;   // of the table
AMREX_GPU_MANAGED int place_in_table[NumSpec];
AMREX_GPU_MANAGED double rho_max, T_max;
AMREX_GPU_MANAGED unsigned long long floored, mended, replaced;
AMREX_GPU_MANAGED eostab_table* device_table;

namespace {

std::unique_ptr<double, void (*)(void*)> block(nullptr, std::free);
eostab_table* host_table;

// ---- Setting up ----

void refuse_table(const std::string& reason) { amrex::Abort("eostab: " + eos_rp::eostab_table + " " + reason); }

// Logs the table's physics, and refuses any that contradicts what the run asks for.
void check_physics() {
    char text[EOSTAB_DESCRIPTION_SIZE];
    if (eostab_describe(eos_rp::eostab_table.c_str(), text, sizeof text) != EOSTAB_OK) { fail(text); }
    std::cout << "eostab: " << text << std::endl;
    [[maybe_unused]] const bool has_photons = !std::strstr(text, "radiation: false");
    const bool interacts = !std::strstr(text, "interactions: false");
#ifdef RADIATION
    if (has_photons) {
        refuse_table("has photons, which a RADIATION build adds itself; build it with `radiation: false`");
    }
#endif
    if (interacts && !eos_rp::use_eos_coulomb) {
        refuse_table("has Coulomb terms, but eos.use_eos_coulomb = 0; build it with `interactions: false`");
    }
    if (!interacts && eos_rp::use_eos_coulomb) {
        refuse_table("has `interactions: false`, but eos.use_eos_coulomb = 1; set that to 0, or take another table");
    }
    if (eos_rp::prad_limiter_rho_c > 0 && eos_rp::prad_limiter_delta_rho > 0) {
        refuse_table("cannot fade its photons out at low density; unset eos.prad_limiter_rho_c");
    }
}

// Returns the size of the block in bytes.
std::size_t read_and_broadcast() {
    eostab_table* opened = nullptr;
    if (amrex::ParallelDescriptor::IOProcessor()) {
        char message[EOSTAB_MESSAGE_SIZE];
        if (eostab_open(eos_rp::eostab_table.c_str(), &opened, message, sizeof message) != EOSTAB_OK) {
            amrex::Abort(std::string("eostab: ") + message + " (the path is the parameter eos.eostab_table)");
        }
        if (!eostab_serves_any_mixture(opened)) {
            refuse_table("is not a species table; build one whose composition is `species`");
        }
        check_physics();
        eostab_set_policy(opened, EOSTAB_POLICY_TOLERANT);
    }
    // The block is made of whole huge pages, on which lookups miss the processor's address cache less often.
    constexpr std::size_t huge_page = std::size_t{2} << 20;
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

// The mean charge can reach that of any of the network's species, and free neutrons take it below 1.
void check_charges() {
    for (int n = 0; n < NumSpec; ++n) {
        eostab_state state;
        const double charge = zion[n] > 0 ? zion[n] : 0.5;
        if (eostab_evaluate_average(host_table, rho_max, T_max, aion[n], charge, EOSTAB_NO_EXTRAS, &state) ||
            (state.flags & EOSTAB_FLAG_NORMALIZED)) {
            refuse_table("has no average ion with the charge of the network's " + short_spec_names_cxx[n] +
                         "; add that species (h1 for neutrons), or use the table `elements`");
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

#ifdef AMREX_USE_GPU
void copy_to_device(std::size_t bytes) {
    if (species_count > 255) { // what the inline header has room for on a GPU's stack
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

// Inlined, each use would add its own copy of the kernel's variables to a GPU's stack.
AMREX_GPU_HOST_DEVICE AMREX_NO_INLINE int find(const Request& request, eostab_state& found) {
    const auto& [pair, first, second, rho, T, xn, abar, zbar, asked, is_trial] = request;
    const double guess = pair > EOSTAB_RHO_ENTHALPY ? rho : T;
    found.rho = rho;
    found.T = T;
    int extras = pair == rho_and_T ? asked : asked | EOSTAB_FROM_STATE;
    if (by_average_ion) {
        return pair == rho_and_T ? EOSTAB_CALL(evaluate_average, first, second, abar, zbar, extras, &found)
                                 : EOSTAB_CALL(invert_average, pair, first, second, guess, abar, zbar, extras, &found);
    }
    double reordered[most_species];
    if (!in_table_order) {
        for (int j = 0; j < species_count; ++j) { reordered[j] = 0; }
        for (int n = 0; n < NumSpec; ++n) { reordered[place_in_table[n]] += xn[n]; }
    }
    const double* x = in_table_order ? xn : reordered;
    extras &= ~EOSTAB_WITH_AVERAGE_DERIVATIVES;
    return pair == rho_and_T ? EOSTAB_CALL(evaluate, first, second, x, extras, &found)
                             : EOSTAB_CALL(invert, pair, first, second, guess, x, extras, &found);
}

AMREX_GPU_HOST_DEVICE Request moved_to(Request request, double rho, double T) {
    request.pair = rho_and_T;
    request.first = std::fmax(rho, EOSData::mindens);
    request.second = std::fmax(T, EOSData::mintemp);
    return request;
}

// The host makes de/dX and dP/dX from two numbers each. That amounts to one share for each mole of ions and one for
// each mole of electrons: a straight line in Z. The best line, by least squares over the ions, is exact for any two
// elements. Its value at Z = 0 is the change from adding ions but no electrons, which one more lookup measures.
AMREX_GPU_HOST_DEVICE void fit_derivatives(const Request& request, eostab_state& found) {
    set_ideal_derivatives(request, found);
    double weight[NumSpec], x[NumSpec], total = 0, mean = 0, variance = 0, before = 0, after = 0;
    for (int n = 0; n < NumSpec; ++n) {
        // In a pure element, a trace of its neighbours sets the slope.
        const double distance = 1 + (zion[n] - request.zbar) * (zion[n] - request.zbar);
        weight[n] = std::fmax(request.xn[n], 0.0) / aion[n] + 1e-6 / (distance * distance * distance);
        total += weight[n];
        mean += weight[n] * zion[n];
    }
    mean /= total;
    for (int n = 0; n < NumSpec; ++n) { variance += weight[n] * (zion[n] - mean) * (zion[n] - mean) / total; }
    if (variance < 1e-20) { return; } // a network of one element has no line
    const double share = 1e-5;        // of the ions; small against curvature, and large against rounding
    for (int n = 0; n < NumSpec; ++n) {
        x[n] = request.xn[n] + share * aion[n] * weight[n] * (1 - mean * (zion[n] - mean) / variance);
        before += request.xn[n];
        after += x[n];
    }
    const double rho = found.rho * after / before, moles = share * total / before;
    eostab_state more;
    constexpr int lean = EOSTAB_WITHOUT_FLAGS | EOSTAB_WITHOUT_ENTROPY;
    const int status = find({rho_and_T, rho, found.T, 0, 0, x, 0, 0, lean, false}, more);
    if (status != EOSTAB_OK || more.rho != rho || more.solid_fraction != found.solid_fraction) { return; }
    set_mean_derivatives(request, (more.energy * after / before - found.energy) / moles,
                         (more.pressure - found.pressure) / moles, found);
}

AMREX_GPU_HOST_DEVICE inline int serve(const Request& request, eostab_state& found) {
    int status = find(request, found);
    if (status != EOSTAB_OK) { return status; }
    if (found.flags & EOSTAB_FLAG_NORMALIZED) { EOSTAB_COUNT(mended); }
    // The host's floors, small_dens and small_temp, may lie above the table's.
    const bool is_below = found.rho < EOSData::mindens || found.T < EOSData::mintemp;
    if (is_below || (found.flags & EOSTAB_FLAG_CLAMPED)) { EOSTAB_COUNT(floored); }
    if (is_below) { status = find(moved_to(request, found.rho, found.T), found); }
    if ((request.extras & EOSTAB_WITH_AVERAGE_DERIVATIVES) && !by_average_ion) { fit_derivatives(request, found); }
    return status;
}

// A trial that the table cannot serve gets the nearest state that it can, and the integrator then rejects the step.
AMREX_GPU_HOST_DEVICE int replace_trial(const Request& request, int fault, eostab_state& found) {
    EOSTAB_COUNT(replaced);
    Request near = moved_to(request, request.rho, fault == EOSTAB_TOO_HOT ? T_max : request.T);
    near.first = std::fmin(near.first, rho_max);
    near.second = std::fmin(near.second, T_max);
    if (serve(near, found) == EOSTAB_OK) { return EOSTAB_OK; }
    // The composition is past mending, so any other will do.
    double even[NumSpec], ions = 0, electrons = 0;
    for (int n = 0; n < NumSpec; ++n) {
        even[n] = 1.0 / NumSpec;
        ions += even[n] / aion[n];
        electrons += even[n] * zion[n] / aion[n];
    }
    near.xn = even;
    near.abar = 1 / ions;
    near.zbar = electrons / ions;
    return serve(near, found);
}

AMREX_GPU_HOST_DEVICE void refuse_state(const Request& request, int status) {
    const char* inputs[] = {"rho, T", "rho, e", "rho, p", "rho, s", "rho, h", "T, p", "T, h", "p, s", "p, h"};
#define EOSTAB_STATE "(%s) = (%.9g, %.9g), with abar = %g and zbar = %g,"
#define EOSTAB_VALUES inputs[request.pair], request.first, request.second, request.abar, request.zbar
#ifdef EOSTAB_ON_DEVICE
    printf("eostab: " EOSTAB_STATE " has the status %d of eostab.h\n", EOSTAB_VALUES, status);
    fail(status == EOSTAB_TOO_HOT     ? "too hot for the table; raise the max of log_T in its config"
         : status == EOSTAB_TOO_DENSE ? "too dense for the table; raise the max of log_rho in its config"
                                      : "the table has no such state; try a smaller time step");
#else
    const auto text = [](const char* format, auto... values) {
        char line[256];
        std::snprintf(line, sizeof line, format, values...);
        return std::string(line);
    };
    const std::string upstream = ". The fault arose before this call: try a smaller time step, or a debug build";
    std::string fault = std::string("has no state: ") + eostab_message(status) + upstream;
    if (status == EOSTAB_TOO_HOT) {
        fault = text("is too hot for the table, which ends at %g K. Raise the max of log_T in its config", T_max);
    } else if (status == EOSTAB_TOO_DENSE) {
        fault = text("is too dense for the table, which ends at %g g/cm^3. Raise the max of log_rho in its config",
                     rho_max);
    } else if (status == EOSTAB_COMPOSITION_OUT_OF_RANGE || status == EOSTAB_COMPOSITION_NOT_SPANNED) {
        fault = "has a zbar outside the charges of the table. Use the table `elements`";
    } else if (status == EOSTAB_INVALID_COMPOSITION) {
        fault = "has no charged matter" + upstream;
        for (int n = NumSpec - 1; n >= 0; --n) {
            if (std::isfinite(request.xn[n])) { continue; }
            fault = text("has X(%s) = %g", short_spec_names_cxx[n].c_str(), request.xn[n]) + upstream;
        }
    }
    fail((text(EOSTAB_STATE " ", EOSTAB_VALUES) + fault).c_str());
#endif
}

} // namespace

void initialize() {
    finalize();
    amrex::ExecOnFinalize(finalize); // MAESTROeX never calls eos_finalize
    input_is_constant = eos_rp::eos_input_is_constant;
#ifdef AUX_THERMO
    by_average_ion = true;
#else
    by_average_ion = eos_rp::eostab_average_ion;
#endif
    [[maybe_unused]] const std::size_t bytes = read_and_broadcast();
    species_count = eostab_species_count(host_table);
    // EOSData's maxima stay out of reach. The host would lower rho and T to them without a word.
    eostab_limits(host_table, &EOSData::mindens, &rho_max, &EOSData::mintemp, &T_max);
    // The fits give a negative entropy in a few cold corners, and the host would ignore such an input.
    EOSData::mins = -EOSData::maxs;
    by_average_ion ? check_charges() : match_species();
#ifdef AMREX_USE_GPU
    copy_to_device(bytes);
#endif
}

void finalize() {
    if (!host_table) { return; }
#ifdef AMREX_USE_GPU
    amrex::Gpu::streamSynchronizeAll();
    amrex::The_Arena()->free(device_table);
#endif
    amrex::Long counts[] = {amrex::Long(floored), amrex::Long(mended), amrex::Long(replaced)};
    amrex::ParallelDescriptor::ReduceLongSum(counts, 3);
    if (amrex::ParallelDescriptor::IOProcessor()) {
        std::cout << "eostab: " << counts[0] << " states were floored, " << counts[1] << " compositions mended, and "
                  << counts[2] << " trials of a burner replaced" << std::endl;
    }
    floored = mended = replaced = 0;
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
    int status = serve(request, found);
    if (status != EOSTAB_OK && request.is_trial) { status = replace_trial(request, status, found); }
    if (status != EOSTAB_OK) { refuse_state(request, status); }
}

} // namespace eostab_eos
