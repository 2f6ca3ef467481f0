// Calls the adapter as Athena++ would: driver THREADS RHO_UNIT EGAS_UNIT GAMMA EFLOOR [KEY VALUE]... < calls
//
// The keys are the block <eostab>. A call is a line "pressure RHO EGAS", "energy RHO P", "sound RHO P" or "efloor 0 0".
// Every thread makes every call, starting at a different one, and each line of output has the threads' results.
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <thread>
#include <vector>

#include "eos/eos.hpp"

struct Call {
    std::string name;
    Real rho, given;
};

static Real number(const std::string &word) { return static_cast<Real>(std::atof(word.c_str())); }

static Real answer(EquationOfState &eos, const Call &call) {
    if (call.name == "pressure") return eos.PresFromRhoEg(call.rho, call.given);
    if (call.name == "energy") return eos.EgasFromRhoP(call.rho, call.given);
    if (call.name == "sound") return eos.AsqFromRhoP(call.rho, call.given);
    return eos.energy_floor_;
}

int main(int argc, char **argv) {
    const std::size_t thread_count = std::strtoul(argv[1], nullptr, 10);
    const Real rho_unit = number(argv[2]), egas_unit = number(argv[3]);
    InputLine other_line = {"table", "of another block", nullptr};
    InputBlock ours = {"eostab", nullptr, nullptr}, other = {"problem", &other_line, &ours};
    std::vector<InputLine> lines;
    for (int k = 6; k + 1 < argc; k += 2) lines.push_back({argv[k], argv[k + 1], nullptr});
    InputLine **end = &ours.pline;
    for (InputLine &line : lines) *end = &line, end = &line.pnext;
    ParameterInput input = {&other};

    // A mesh block for each thread. Only the first may open the table, so the others find no settings.
    std::vector<EquationOfState> blocks(
        thread_count, {number(argv[4]), number(argv[5]), rho_unit, egas_unit, 1 / egas_unit, rho_unit / egas_unit});
    for (EquationOfState &eos : blocks) {
        eos.InitEosConstants(&input);
        ours.pline = nullptr;
    }

    std::vector<Call> calls;
    for (std::string name, rho, given; std::cin >> name >> rho >> given;)
        calls.push_back({name, number(rho), number(given)});
    std::vector<Real> results(calls.size() * thread_count);
    std::vector<std::thread> threads;
    for (std::size_t t = 0; t < thread_count; t++) {
        threads.emplace_back([&, t] {
            for (std::size_t k = 0; k < calls.size(); k++) {
                const std::size_t i = (k + t * calls.size() / thread_count) % calls.size();
                results[i * thread_count + t] = answer(blocks[t], calls[i]);
            }
        });
    }
    for (std::thread &thread : threads) thread.join();
    for (std::size_t k = 0; k < results.size(); k++)
        std::printf("%.17g%c", static_cast<double>(results[k]), (k + 1) % thread_count ? ' ' : '\n');
}
