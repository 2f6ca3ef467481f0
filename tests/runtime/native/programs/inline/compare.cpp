// Usage: compare TABLE...
// Checks eostab_inline.h against the library, on a packed block that has moved. Compile it with -ffp-contract=off.
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>

#include <eostab_hdf5.h>

#include "calls.h"

#ifdef WITH_CROWDED_HOST
double pressure_in_crowded_host(const eostab_table *table, double rho, double T, const double *x);
#endif

enum { POINTS = 40, ALL_EXTRAS = 2 * EOSTAB_WITH_AVERAGE_DERIVATIVES - 1 };

static void check(bool holds, const char *what, long which = 0) {
    if (holds) return;
    std::fprintf(stderr, "failed: %s (%ld)\n", what, which);
    std::exit(1);
}

static double uniform() { return std::rand() / (RAND_MAX + 1.0); }

// Evenly in the logarithm, with one in ten beyond the ends.
static double around(double low, double high) { return low * std::pow(high / low, 1.1 * uniform() - 0.05); }

static Answer from_library(const eostab_table *table, const Call &c) {
    Answer a = {};
    if (c.pair == LOOKUP)
        a.status = c.by_average ? eostab_evaluate_average(table, c.first, c.second, c.abar, c.zbar, c.extras, &a.state)
                                : eostab_evaluate(table, c.first, c.second, c.x, c.extras, &a.state);
    else if (c.by_average)
        a.status = eostab_invert_average(table, c.pair, c.first, c.second, c.guess, c.abar, c.zbar, c.extras, &a.state);
    else
        a.status = eostab_invert(table, c.pair, c.first, c.second, c.guess, c.x, c.extras, &a.state);
    return a;
}

// For each of some random points: a lookup, every inversion back to it, and calls with bad input.
static std::vector<Call> make_calls(const eostab_table *table) {
    const int species = eostab_species_count(table);
    check(species <= MOST_SPECIES, "few enough species");
    double rho_min, rho_max, T_min, T_max;
    eostab_limits(table, &rho_min, &rho_max, &T_min, &T_max);
    std::vector<Call> calls;
    for (int i = 0; i < POINTS; i++) {
        Call c = {LOOKUP, i % 4 == 3, i % 3 ? ALL_EXTRAS : 0, 0, 0, 0, 0, 0, {}};
        c.first = around(rho_min, rho_max);
        c.second = around(T_min, T_max);
        c.zbar = 2 + 10 * uniform();
        c.abar = 2.1 * c.zbar;
        double sum = 0;
        for (int j = 0; j < species; j++) sum += c.x[j] = uniform();
        for (int j = 0; j < species; j++) c.x[j] /= sum;
        calls.push_back(c);
        const eostab_state s = from_library(table, c).state;
        const double pairs[][2] = {{s.rho, s.energy},       {s.rho, s.pressure},      {s.rho, s.entropy},
                                   {s.rho, s.enthalpy},     {s.T, s.pressure},        {s.T, s.enthalpy},
                                   {s.pressure, s.entropy}, {s.pressure, s.enthalpy}, {s.T, s.energy}};
        for (c.pair = EOSTAB_RHO_ENERGY; c.pair <= EOSTAB_T_ENERGY; c.pair++) {
            c.first = pairs[c.pair - 1][0];
            c.second = pairs[c.pair - 1][1];
            c.guess = i % 2 ? 0 : 1.1 * (c.pair <= EOSTAB_RHO_ENTHALPY ? s.T : s.rho);
            calls.push_back(c);
        }
        c.pair = i % 5 ? EOSTAB_RHO_ENERGY : 99;
        c.first = s.rho;
        c.second = i % 2 ? 1e40 : -1e40;
        calls.push_back(c);
    }
    return calls;
}

static bool same_bits(const Answer &a, const Answer &b) {
    if (a.status != b.status || a.state.flags != b.state.flags || a.state.cause != b.state.cause) return false;
    double ours[offsetof(eostab_state, reserved) / sizeof(double)], theirs[sizeof ours / sizeof(double)];
    std::memcpy(ours, &a.state, sizeof ours);
    std::memcpy(theirs, &b.state, sizeof theirs);
    for (size_t q = 0; q < sizeof ours / sizeof(double); q++)
        if (ours[q] != theirs[q] && !(std::isnan(ours[q]) && std::isnan(theirs[q]))) return false;
    return true;
}

// A GPU fuses multiplications with additions. Inversions are good to 1e-12, but poor conditioning magnifies that.
static bool same_but_for_rounding(const Answer &a, const Answer &b) {
    return a.status == b.status && (a.status != EOSTAB_OK || std::fabs(a.state.pressure - b.state.pressure) <=
                                                                 1e-6 * std::fabs(b.state.pressure));
}

static void compare(const char *path, int policy) {
    char message[EOSTAB_MESSAGE_SIZE];
    eostab_table *table;
    check(eostab_open(path, &table, message, sizeof message) == EOSTAB_OK, message);
    eostab_set_policy(table, policy);
    // The library's vector code for species tables fuses multiplications with additions.
    if (eostab_serves_any_mixture(table)) eostab_limit_instructions(table, EOSTAB_PLAIN_C);
    const std::vector<Call> calls = make_calls(table);
    const int count = static_cast<int>(calls.size());
    std::vector<Answer> expected, found(count);
    int served = 0;
    for (const Call &call : calls) {
        expected.push_back(from_library(table, call));
        served += expected.back().status == EOSTAB_OK;
    }
    check(count / 4 < served && served < count, "some calls are served and some refused", served);

    const size_t size = eostab_block_size(table);
    std::vector<double> packed(size / sizeof(double) + 1);
    check(eostab_pack(table, packed.data(), size) == EOSTAB_OK, "packing");
    eostab_free(table);
    const std::vector<double> moved = packed;
    packed.assign(packed.size(), NAN);
    const eostab_table *block = reinterpret_cast<const eostab_table *>(moved.data());

    for (int i = 0; i < count; i++) {
        answer_on_host(block, calls[i], &found[i]);
        check(same_bits(found[i], expected[i]), "the library's answer", i);
#ifdef WITH_CROWDED_HOST
        const Call &c = calls[i];
        if (c.pair == LOOKUP && !c.by_average && expected[i].status == EOSTAB_OK)
            check(pressure_in_crowded_host(block, c.first, c.second, c.x) == expected[i].state.pressure, "crowded", i);
#endif
    }
    found.assign(count, Answer{-1, {}});
    const bool has_gpu = answer_on_device(block, size, calls.data(), count, found.data());
    for (int i = 0; has_gpu && i < count; i++) check(same_but_for_rounding(found[i], expected[i]), "on the GPU", i);
    std::printf("%d calls agree on the host%s\n", count, has_gpu ? " and on the GPU" : "; no GPU was used");
}

int main(int count, char **paths) {
    for (int k = 1; k < count; k++)
        for (int policy : {EOSTAB_POLICY_ERROR, EOSTAB_POLICY_FLOOR}) compare(paths[k], policy);
}
