/* eostab's calls for one point, as a header that C++ can inline and a GPU can call. It is the kernel's own source.
 *
 * Make the table with the library, as eostab.h says. For a GPU, copy it to the device as one block (eostab_pack), and
 * pass that block's address as the table. The functions here take the arguments of those in eostab.h, and give the
 * same results, to rounding. They need C++11, and no -ffast-math. Under CUDA or HIP they are for host and device. */
#ifndef EOSTAB_INLINE_H
#define EOSTAB_INLINE_H

#ifndef __cplusplus
#error "eostab_inline.h is for C++; in C, use eostab.h"
#endif

#include <float.h>
#include <math.h>
#include <string.h>

#include "eostab.h"

/* The stack that a call may need on a GPU, beyond its caller's. The general inversion is recursive, so the compiler
 * cannot size the stack itself: set it with cudaDeviceSetLimit(cudaLimitStackSize, bytes) or hipDeviceSetLimit. */
#define EOSTAB_DEVICE_STACK_BYTES 28672

/* The kernel's macros that lack the prefix EOSTAB_ may have the names of a host's own. */
#pragma push_macro("EACH_LANE")
#pragma push_macro("INLINE")
#pragma push_macro("INSTRUCTIONS")
#pragma push_macro("LANES")
#pragma push_macro("LINKED")
#pragma push_macro("PREFETCH")
#pragma push_macro("ROLLED")
#pragma push_macro("ROUTINE")
#pragma push_macro("STRIP")
#pragma push_macro("UNROLLED")
#undef EACH_LANE
#undef INLINE
#undef INSTRUCTIONS
#undef LANES
#undef LINKED
#undef PREFETCH
#undef ROLLED
#undef ROUTINE
#undef STRIP
#undef UNROLLED

/* So may these, which are the kernel's likeliest names for a host to have as macros. If another clashes, include this
 * header before the host's. */
#pragma push_macro("ATOMIC_MASS")
#pragma push_macro("COLD")
#pragma push_macro("ENERGY")
#pragma push_macro("ENTHALPY")
#pragma push_macro("ENTROPY")
#pragma push_macro("ETA")
#pragma push_macro("FIXED")
#pragma push_macro("GAS_CONSTANT")
#pragma push_macro("LIQUID")
#pragma push_macro("NONE")
#pragma push_macro("ORDER")
#pragma push_macro("PRESSURE")
#pragma push_macro("SOLID")
#pragma push_macro("SPEED_OF_LIGHT")
#pragma push_macro("THERMAL")
#pragma push_macro("TOLERANCE")
#pragma push_macro("Table")
#pragma push_macro("real")
#undef ATOMIC_MASS
#undef COLD
#undef ENERGY
#undef ENTHALPY
#undef ENTROPY
#undef ETA
#undef FIXED
#undef GAS_CONSTANT
#undef LIQUID
#undef NONE
#undef ORDER
#undef PRESSURE
#undef SOLID
#undef SPEED_OF_LIGHT
#undef THERMAL
#undef TOLERANCE
#undef Table
#undef real

#define LANES 1

namespace eostab_inline {
namespace detail {

#include "kernel/point.h"
#include "kernel/search.h"

} // namespace detail

INLINE int evaluate(const eostab_table *table, double rho, double T, const double *composition, int extras,
                    eostab_state *state) {
    return detail::call_for_point(detail::table_of(table), detail::RHO_AND_T, rho, T, 0, detail::of_fractions(composition, 0, 1), extras, state);
}

INLINE int invert(const eostab_table *table, int pair, double first, double second, double guess,
                  const double *composition, int extras, eostab_state *state) {
    if (!detail::is_inversion(pair)) return EOSTAB_BAD_ARGUMENT;
    return detail::call_for_point(detail::table_of(table), pair, first, second, guess, detail::of_fractions(composition, 0, 1), extras, state);
}

INLINE int evaluate_average(const eostab_table *table, double rho, double T, double abar, double zbar, int extras,
                            eostab_state *state) {
    return detail::call_for_point(detail::table_of(table), detail::RHO_AND_T, rho, T, 0, detail::of_average_ion(&abar, &zbar, 0), extras, state);
}

INLINE int invert_average(const eostab_table *table, int pair, double first, double second, double guess, double abar,
                          double zbar, int extras, eostab_state *state) {
    if (!detail::is_inversion(pair)) return EOSTAB_BAD_ARGUMENT;
    return detail::call_for_point(detail::table_of(table), pair, first, second, guess, detail::of_average_ion(&abar, &zbar, 0), extras, state);
}

INLINE int composition_derivatives(const eostab_table *handle, double rho, double T, const double *composition,
                                   double *dP_dX, double *de_dX, double *dF_dX) {
    const detail::Table *table = detail::table_of(handle);
    double *const to[detail::BY_FRACTION] = {dP_dX, de_dX, dF_dX, NULL};
    const detail::Query query = detail::derivatives_query(rho, T, detail::of_fractions(composition, 0, 1), to, 1);
    detail::Result result;
    const int status = table && !table->any_mixture ? EOSTAB_NOT_IN_TABLE : detail::check_form(table, &query.composition);
    if (status != EOSTAB_OK) return status;
    detail::answer_point(table, &query, &result);
    return detail::finish_derivatives(table, &query, &result);
}

} // namespace eostab_inline

#pragma pop_macro("EACH_LANE")
#pragma pop_macro("INLINE")
#pragma pop_macro("INSTRUCTIONS")
#pragma pop_macro("LANES")
#pragma pop_macro("LINKED")
#pragma pop_macro("PREFETCH")
#pragma pop_macro("ROLLED")
#pragma pop_macro("ROUTINE")
#pragma pop_macro("STRIP")
#pragma pop_macro("UNROLLED")
#pragma pop_macro("ATOMIC_MASS")
#pragma pop_macro("COLD")
#pragma pop_macro("ENERGY")
#pragma pop_macro("ENTHALPY")
#pragma pop_macro("ENTROPY")
#pragma pop_macro("ETA")
#pragma pop_macro("FIXED")
#pragma pop_macro("GAS_CONSTANT")
#pragma pop_macro("LIQUID")
#pragma pop_macro("NONE")
#pragma pop_macro("ORDER")
#pragma pop_macro("PRESSURE")
#pragma pop_macro("SOLID")
#pragma pop_macro("SPEED_OF_LIGHT")
#pragma pop_macro("THERMAL")
#pragma pop_macro("TOLERANCE")
#pragma pop_macro("Table")
#pragma pop_macro("real")

#endif
