// eostab as a general equation of state of Athena++. Copy this file to src/eos/general/, and link eostab_hdf5 and
// eostab. It reads this block of the input file:
//
//   <eostab>
//   table         = tables/stabilized.nc
//   composition   = c12=0.5, o16=0.5   # not needed if the table has only one
//   interpolation = biquintic          # or bicubic; the default is the table's
//   sound_speed   = fast               # the default, or exact
//
// The page docs/tasks/other-hosts.md in eostab's repository has the rest.

#include <algorithm>
#include <atomic>
#include <cctype>
#include <cfloat>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <iostream>
#include <limits>
#include <map>
#include <mutex>
#include <set>
#include <sstream>
#include <string>
#include <vector>

#include <eostab_hdf5.h>

#include "../../parameter_input.hpp"
#include "../eos.hpp"

#ifdef MPI_PARALLEL
#include <mpi.h>
#endif

namespace {

// ---- Messages ----

// Athena++'s own ATHENA_ERROR throws. During set-up its main() catches that and exits with status 0, or waits for
// ever for the other ranks, and later nothing catches it. So this ends every thread and rank itself.
[[noreturn]] void stop(const std::string &reason) {
    static std::mutex first_to_fail;
    first_to_fail.lock();
    std::cout.flush();
    std::fprintf(stderr, "### FATAL ERROR in eostab\n%s\n", reason.c_str());
    std::fflush(nullptr);
#ifdef MPI_PARALLEL
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
#endif
    std::_Exit(EXIT_FAILURE); // exit() would run destructors while other threads are at work
}

std::string text(double value) {
    char digits[32];
    std::snprintf(digits, sizeof digits, "%g", value);
    return digits;
}

// ---- The input file ----

using Settings = std::map<std::string, std::string>;

// Athena++ ignores a key that nobody asks for. Walking the block lets a misspelt key be refused.
Settings read_settings(const ParameterInput &input) {
    Settings settings;
    for (const InputBlock *block = input.pfirst_block; block; block = block->pnext) {
        if (block->block_name != "eostab") continue;
        for (const InputLine *line = block->pline; line; line = line->pnext) {
            const std::string &key = line->param_name;
            if (key != "table" && key != "composition" && key != "interpolation" && key != "sound_speed")
                stop("<eostab> has no key '" + key + "'. It takes table, composition, interpolation and sound_speed.");
            std::string value = line->param_value;
            value.erase(value.find_last_not_of(" \r") + 1); // Athena++ keeps the \r of a Windows line ending
            settings[key] = value;
        }
    }
    if (settings["table"].empty()) stop("The input file needs a block <eostab> with the line: table = PATH");
    return settings;
}

std::string lower_case(std::string word) {
    for (char &letter : word) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    return word;
}

// One of two words, or nothing.
std::string read_choice(Settings &settings, const std::string &key, const std::string &one, const std::string &other) {
    const std::string word = lower_case(settings[key]);
    if (!word.empty() && word != one && word != other)
        stop("<eostab> " + key + " must be " + one + " or " + other + ", not '" + settings[key] + "'.");
    return word;
}

void require_unit(const std::string &key, double size) {
    if (!(size > 0 && size <= DBL_MAX)) stop("<hydro> " + key + " must be a positive number, not " + text(size) + ".");
}

struct Species {
    std::string name;
    double least, greatest; // mass fractions
};

// A table holds charges and mass numbers, and users write names such as c12.
std::string name_of(int charge, int mass_number) {
    if (charge == 0) return "neut";
    std::istringstream symbols(
        "h he li be b c n o f ne na mg al si p s cl ar k ca sc ti v cr mn fe co ni cu zn ga ge as se br kr rb sr y zr "
        "nb mo tc ru rh pd ag cd in sn sb te i xe cs ba la ce pr nd pm sm eu gd tb dy ho er tm yb lu hf ta w re os ir "
        "pt au hg tl pb bi po at rn fr ra ac th pa u np pu am cm bk cf es fm md no lr rf db sg bh hs mt ds rg cn nh "
        "fl mc lv ts og");
    std::string symbol;
    for (int z = 0; z < charge; z++) symbols >> symbol;
    return symbol + std::to_string(mass_number);
}

std::vector<Species> species_of(const eostab_table *table) {
    std::vector<Species> all(static_cast<std::size_t>(eostab_species_count(table)));
    int index = 0, charge, mass_number;
    for (Species &species : all) {
        eostab_species(table, index++, &charge, &mass_number, &species.least, &species.greatest);
        species.name = name_of(charge, mass_number);
    }
    return all;
}

[[noreturn]] void refuse_composition(const std::string &fault, const std::vector<Species> &all) {
    std::string list;
    for (const Species &species : all) {
        list += (list.empty() ? "" : ", ") + species.name;
        if (species.least == species.greatest)
            list += " (" + text(species.least) + ")";
        else if (species.least > 0 || species.greatest < 1)
            list += " (" + text(species.least) + " to " + text(species.greatest) + ")";
    }
    stop("<eostab> composition: " + fault + ".\nGive mass fractions that sum to 1, in the form c12=0.5, o16=0.5. " +
         "The table has " + list + ".");
}

// Mass fractions in the table's order, from a line such as "c12=0.5, o16=0.5".
std::vector<double> read_composition(std::string line, const std::vector<Species> &all) {
    std::replace_if(line.begin(), line.end(), [](char c) { return c == ',' || c == '=' || c == ':'; }, ' ');
    std::istringstream words(lower_case(line));
    std::vector<double> fractions(all.size());
    std::set<std::string> seen;
    for (std::string name; words >> name;) {
        const std::string wanted = name == "prot" ? "h1" : name;
        const auto species = std::find_if(all.begin(), all.end(), [&](const Species &s) { return s.name == wanted; });
        if (species == all.end()) refuse_composition("'" + name + "' is not a species of the table", all);
        if (!seen.insert(name).second) refuse_composition(name + " is given twice", all);
        std::string number;
        words >> number;
        char *rest;
        const double fraction = std::strtod(number.c_str(), &rest);
        if (number.empty() || *rest || !(fraction >= 0 && fraction <= 1))
            refuse_composition(name + " needs a number from 0 to 1, not '" + number + "'", all);
        fractions[static_cast<std::size_t>(species - all.begin())] += fraction;
    }
    return fractions;
}

// ---- The table ----

// Of the first rank only, since every rank reads the same file.
void log_once(const std::string &line) {
    int rank = 0;
#ifdef MPI_PARALLEL
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
#endif
    if (rank == 0) std::fprintf(stderr, "eostab: %s\n", line.c_str());
}

// Set once, before any thread looks anything up, and kept until the process ends.
struct Gas {
    const eostab_table *table;
    double rho_min, rho_max, T_min, T_max;
    bool exact_sound_speed;
} gas;

eostab_table *fix_composition(const eostab_table *table, const std::string &line) {
    const std::vector<Species> all = species_of(table);
    const std::vector<double> fractions = read_composition(line, all);
    eostab_table *fixed;
    const int status = eostab_fix_composition(table, line.empty() ? nullptr : fractions.data(), &fixed);
    if (status == EOSTAB_NO_MEMORY) stop("There is not enough memory for the table.");
    if (status != EOSTAB_OK)
        refuse_composition(line.empty() ? "it is missing" : "in '" + line + "', " + eostab_message(status), all);
    return fixed;
}

Gas open_gas(Settings settings) {
    const std::string order = read_choice(settings, "interpolation", "bicubic", "biquintic");
    const bool exact_sound_speed = read_choice(settings, "sound_speed", "fast", "exact") == "exact";

    char message[EOSTAB_DESCRIPTION_SIZE];
    eostab_table *whole;
    if (eostab_open(settings["table"].c_str(), &whole, message, sizeof message) != EOSTAB_OK)
        stop(std::string("<eostab> table: ") + message);
    eostab_table *table = fix_composition(whole, settings["composition"]);
    eostab_free(whole);
    eostab_describe(settings["table"].c_str(), message, sizeof message);
    log_once(message);

    eostab_set_policy(table, EOSTAB_POLICY_TOLERANT);
    if (!order.empty()) eostab_set_interpolation(table, order == "bicubic" ? EOSTAB_BICUBIC : EOSTAB_BIQUINTIC);
    Gas opened = {table, 0, 0, 0, 0, exact_sound_speed};
    eostab_limits(table, &opened.rho_min, &opened.rho_max, &opened.T_min, &opened.T_max);
    return opened;
}

// ---- Inversion. Units are cgs. `given` is the energy per volume or the pressure, as `pair` says. ----

struct Answer {
    double other;           // the pressure if the energy was given, and the reverse
    double gamma1;          // 0 if the table has no stable state to offer
    double least_P_per_rho; // the cold edge's, for a state that was raised to it, and otherwise 0
    int cause;              // the state's fault, or EOSTAB_OK
};

// It passes no guess. On an axis table one would save little, and on a species table it would make the last digits
// depend on the call before, and so on how the mesh is divided.
Answer invert(int pair, double rho, double given) {
    // Matter thinner than the table takes the e, P/rho and sound speed of the edge, as an ideal gas would. With the
    // edge's P itself, a vacuum would push as hard as the edge, and its waves would outrun the time step.
    const bool from_energy = pair == EOSTAB_RHO_ENERGY;
    const double dilution = rho < gas.rho_min ? rho / gas.rho_min : 1;
    eostab_state state;
    const int status = eostab_invert(gas.table, pair, rho, given / (from_energy ? rho : dilution), 0, nullptr,
                                     EOSTAB_WITHOUT_FLAGS | EOSTAB_WITHOUT_ENTROPY, &state);
    if (status != EOSTAB_OK) return {0, 0, 0, status};
    const bool stable = state.pressure > 0 && state.gamma1 > 0;
    return {from_energy ? state.pressure * dilution : state.energy * rho, stable ? state.gamma1 : 0,
            state.flags & EOSTAB_FLAG_TOO_COLD ? state.pressure / state.rho : 0, state.cause};
}

std::uint64_t bits_of(double value) {
    std::uint64_t bits;
    std::memcpy(&bits, &value, sizeof bits);
    return bits;
}

// Recent answers, each in a slot that its arguments choose. A hit gives the very bits that an inversion would.
template <int pair, int slot_bits> class Memo {
  public:
    // rho must be positive, since an empty slot has a rho of 0.
    const Answer &operator()(double rho, double given) {
        const std::uint64_t first = bits_of(rho), second = bits_of(given);
        // Multiplying by a large odd number spreads each bit over those above it, and the top ones choose the slot.
        const std::uint64_t hash =
            (first ^ first >> 32) * 0xD6E8FEB86659FD93 + (second ^ second >> 32) * 0x9E3779B97F4A7C15;
        Slot &slot = slots_[hash >> (64 - slot_bits)];
        if (slot.first != first || slot.second != second) slot = {first, second, invert(pair, rho, given)};
        return slot.answer;
    }

  private:
    struct Slot {
        std::uint64_t first, second;
        Answer answer;
    } slots_[1 << slot_bits];
};

// An exact state comes back within a row of cells, or in a uniform region. A rounded one comes back cycle after
// cycle, so its memo is larger. Together they take 120 kB a thread.
thread_local Memo<EOSTAB_RHO_ENERGY, 8> by_energy;
thread_local Memo<EOSTAB_RHO_PRESSURE, 8> by_pressure;
thread_local Memo<EOSTAB_RHO_PRESSURE, 11> by_rounded_pressure;

// ---- States outside the table ----

std::string describe(int pair, double rho, double given) {
    return "The state rho = " + text(rho) + " g/cm^3, " +
           (pair == EOSTAB_RHO_ENERGY ? "energy density = " + text(given) + " erg/cm^3"
                                      : "P = " + text(given) + " dyn/cm^2");
}

std::string passed_edge(int cause) {
    switch (cause) {
    case EOSTAB_TOO_COLD: return " is too cold: the table begins at T = " + text(gas.T_min) + " K.";
    case EOSTAB_TOO_THIN: return " is too thin: the table begins at rho = " + text(gas.rho_min) + " g/cm^3.";
    case EOSTAB_TOO_HOT: return " is too hot: the table ends at T = " + text(gas.T_max) + " K.";
    default: return " is too dense: the table ends at rho = " + text(gas.rho_max) + " g/cm^3.";
    }
}

[[noreturn]] void refuse_state(int pair, double rho, double given, int cause) {
    const std::string state = describe(pair, rho, given);
    if (cause == EOSTAB_TOO_HOT || cause == EOSTAB_TOO_DENSE)
        stop(state + passed_edge(cause) + "\nBuild a wider table, or check eos_rho_unit and eos_egas_unit in <hydro>.");
    if (cause == EOSTAB_OK || cause == EOSTAB_TOO_COLD || cause == EOSTAB_TOO_THIN)
        stop(state + " is unstable in this table: its pressure or squared sound speed is not positive.\n" +
             "Build the table with stabilize: true.");
    stop(state + " cannot be looked up: " + eostab_message(cause) + ".");
}

// Athena++ has no call at the end of a run, so each process reports as it exits.
struct Floored {
    std::atomic<long long> too_cold{0}, too_thin{0};
    ~Floored() {
        if (too_cold || too_thin)
            std::fprintf(stderr, "eostab: %lld states were floored as too cold, and %lld as too thin\n",
                         too_cold.load(), too_thin.load());
    }
} floored;

void note_floor(int pair, double rho, double given, int cause) {
    if ((cause == EOSTAB_TOO_COLD ? floored.too_cold : floored.too_thin)++ > 0) return;
    std::fprintf(stderr, "### Warning in eostab\n%s%s\nSuch states are raised to that edge, with no further warning.\n",
                 describe(pair, rho, given).c_str(), passed_edge(cause).c_str());
}

// ---- What Athena++ asks for ----

// Athena++ calls from inside `omp simd` loops. Inlined there, two lanes could use one slot of a memo at once.
#define EOSTAB_OUT_OF_LINE __attribute__((noinline))

template <int pair, int slot_bits>
EOSTAB_OUT_OF_LINE double other_of(Memo<pair, slot_bits> &memo, double rho, double given) {
    if (rho <= 0) refuse_state(pair, rho, given, EOSTAB_INVALID_INPUT);
    const Answer &answer = memo(rho, given);
    if (answer.gamma1 == 0) refuse_state(pair, rho, given, answer.cause);
    if (answer.cause != EOSTAB_OK) note_floor(pair, rho, given, answer.cause);
    return answer.other;
}

// The nearest number with 9 bits after its leading one, which is within 0.1%.
double rounded(double value) {
    const std::uint64_t step = std::uint64_t{1} << (52 - 9), bits = (bits_of(value) + step / 2) & ~(step - 1);
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

// Half of the distinct states that Athena++ passes are only for a sound speed, which bounds the waves and the time
// step. Gamma_1 varies slowly, so by default it is taken at the rounded state, where the memo nearly always has it.
//
// HLLC also passes trial states, and reads only Gamma_1 from the result. They may be negative, or beyond the table
// while the flow is inside it, so this function never stops the run. Every real state also goes through other_of.
EOSTAB_OUT_OF_LINE double sound_speed_squared(double rho, double P) {
    const double trial_gamma1 = 4.0 / 3; // the limit of both hot and dense matter
    if (rho <= 0 || P <= 0) return rho == 0 ? 0 : trial_gamma1 * P / rho;
    const Answer *answer = gas.exact_sound_speed ? nullptr : &by_rounded_pressure(rounded(rho), rounded(P));
    if (!answer || answer->gamma1 == 0) answer = &by_pressure(rho, P); // rounding may have crossed an edge
    return (answer->gamma1 == 0 ? trial_gamma1 : answer->gamma1) * std::max(P / rho, answer->least_P_per_rho);
}

} // namespace

// The arguments and results are in code units. The products are doubles even where Real is float.

Real EquationOfState::PresFromRhoEg(Real rho, Real egas) {
    const double P = other_of(by_energy, double{rho} * rho_unit_, double{egas} * egas_unit_);
    return static_cast<Real>(P * inv_egas_unit_);
}

Real EquationOfState::EgasFromRhoP(Real rho, Real pres) {
    const double energy = other_of(by_pressure, double{rho} * rho_unit_, double{pres} * egas_unit_);
    return static_cast<Real>(energy * inv_egas_unit_);
}

Real EquationOfState::AsqFromRhoP(Real rho, Real pres) {
    const double square = sound_speed_squared(double{rho} * rho_unit_, double{pres} * egas_unit_);
    return static_cast<Real>(square * inv_vsqr_unit_);
}

// Athena++ calls this for every mesh block. The first call in each process opens the table.
void EquationOfState::InitEosConstants(ParameterInput *pin) {
    require_unit("eos_rho_unit", rho_unit_);
    require_unit("eos_egas_unit", egas_unit_);

    // Unless the user chose an energy floor, lift Athena++'s own. The table's cold edge keeps the pressure positive
    // without it, and it would add energy to the cell ahead of a strong shock, cycle after cycle. Athena++ has by now
    // stored its default in the input, to six digits, so only the value tells that nobody chose it.
    const double default_floor = std::sqrt(1024 * double{FLT_MIN}) / (gamma_ - 1);
    if (std::abs(energy_floor_ - default_floor) < 1e-4 * default_floor)
        energy_floor_ = -std::numeric_limits<Real>::infinity();

    static std::mutex opening;
    const std::lock_guard<std::mutex> lock(opening);
    if (!gas.table) gas = open_gas(read_settings(*pin));
}
