/* What a caller sees of a point: the out-of-range policy, and the filling of an eostab_state. */
#ifndef EOSTAB_POLICY_H
#define EOSTAB_POLICY_H

#include "query.h"

/* The edges that a point has passed, as flags. A given rho or T was moved to the value in the result. */
INLINE int32_t edge_flags(int pair, double first, double second, const Result *result) {
    const double rho = result->values[Q_rho], T = result->values[Q_T], given_T = pair == RHO_AND_T ? second : first;
    int32_t edges = result->flags & EDGE_FLAGS;
    if (rho_is_first(pair) && first != rho) edges |= first < rho ? EOSTAB_FLAG_TOO_THIN : EOSTAB_FLAG_TOO_DENSE;
    if ((pair == RHO_AND_T || T_is_first(pair)) && given_T != T)
        edges |= given_T < T ? EOSTAB_FLAG_TOO_COLD : EOSTAB_FLAG_TOO_HOT;
    return edges;
}

/* The status that names the worst of some edges, or `otherwise` if there is none. */
INLINE int edge_status(int32_t edges, int otherwise) {
    return edges & EOSTAB_FLAG_TOO_DENSE  ? (int)EOSTAB_TOO_DENSE
           : edges & EOSTAB_FLAG_TOO_HOT  ? (int)EOSTAB_TOO_HOT
           : edges & EOSTAB_FLAG_TOO_THIN ? (int)EOSTAB_TOO_THIN
           : edges & EOSTAB_FLAG_TOO_COLD ? (int)EOSTAB_TOO_COLD
                                          : otherwise;
}

/* A faulty point arrives as the nearest state in the table. Returns the status that the caller is to see, and leaves
 * the cause in result->status. */
ROUTINE int apply_policy(const Table *table, int pair, double first, double second, Result *result) {
    const int fault = result->status, has_state = fault <= EOSTAB_RHO_OUT_OF_RANGE;
    const int far_from_axis = has_state && (result->flags & FAR_FROM_AXIS);
    const int32_t edges = has_state ? edge_flags(pair, first, second, result) : 0;
    const int32_t why = edges | (fault == EOSTAB_NO_SOLUTION          ? EOSTAB_FLAG_NO_SOLUTION
                                 : fault < EOSTAB_INVALID_COMPOSITION ? EOSTAB_FLAG_OUT_OF_RANGE
                                                                      : EOSTAB_FLAG_INVALID_INPUT);
    const int cause = far_from_axis ? (int)EOSTAB_COMPOSITION_OUT_OF_RANGE : edge_status(edges, fault);
    result->status = cause;
    if ((table->policy == EOSTAB_POLICY_CLAMP && has_state) ||
        (has_floor(table) && (cause == EOSTAB_TOO_COLD || cause == EOSTAB_TOO_THIN))) {
        result->flags |= why | EOSTAB_FLAG_CLAMPED;
        return EOSTAB_OK;
    }
    for (int q = 0; q < QUANTITIES; q++) result->values[q] = NAN;
    if (rho_is_first(pair)) result->values[Q_rho] = first;
    if (pair == RHO_AND_T) result->values[Q_T] = second;
    if (T_is_first(pair)) result->values[Q_T] = first;
    result->flags = why | (pair == RHO_AND_T || why == EOSTAB_FLAG_INVALID_INPUT ? 0 : EOSTAB_FLAG_NO_SOLUTION);
    return table->policy == EOSTAB_POLICY_NAN ? (int)EOSTAB_OK : has_floor(table) ? cause : fault;
}

INLINE Result *result_in(eostab_state *state) { return (Result *)(void *)state; }

/* Checks the arguments of a call for one point, and makes its query. */
INLINE int begin_point(const Table *table, int pair, double first, double second, double guess, Composition composition,
                       int extras, eostab_state *state, Query *query) {
    enum { LEAN = EOSTAB_WITHOUT_FLAGS | EOSTAB_WITHOUT_ENTROPY }; /* the usual call, which the compiler works out */
    const int status = !state || (extras & ~KNOWN_EXTRAS) ? (int)EOSTAB_BAD_ARGUMENT : check_form(table, &composition);
    if (status != EOSTAB_OK) return status;
    *query = query_of(pair, first, second, guess, composition, extras == LEAN ? wanted_by(LEAN) : wanted_by(extras));
    if (extras & EOSTAB_FROM_STATE) {
        query->guess = rho_is_first(pair) ? state->T : state->rho;
        query->T_guess = T_is_first(pair) ? 1 : state->T;
    }
    for (int q = Q_eta; q < QUANTITIES; q++) result_in(state)->values[q] = NAN;
    return EOSTAB_OK;
}

INLINE int finish_point(const Table *table, const Query *query, eostab_state *state) {
    int status = state->cause;
    if (status != EOSTAB_OK) status = apply_policy(table, query->pair, query->first, query->second, result_in(state));
    if (!(query->wanted & want(Q_ye))) state->ye = NAN;
    if (!(query->wanted & want(Q_entropy))) state->entropy = state->free_energy = NAN;
    if (!(query->wanted & want_flags())) state->flags &= INPUT_FLAGS;
    return status;
}

/* A lookup that leaves the derivatives by each mass fraction in each of `to` that is not NULL. */
INLINE Query derivatives_query(double rho, double T, Composition composition, double *const *to, size_t stride) {
    Query query = query_of(RHO_AND_T, rho, T, 0, composition, 0);
    query.by_fraction = to;
    query.by_fraction_stride = stride;
    return query;
}

INLINE int finish_derivatives(const Table *table, const Query *query, Result *result) {
    if (result->status == EOSTAB_OK) return EOSTAB_OK;
    const int status = apply_policy(table, RHO_AND_T, query->first, query->second, result);
    for (size_t k = 0; k < BY_FRACTION && !(result->flags & EOSTAB_FLAG_CLAMPED); k++)
        for (size_t j = 0; query->by_fraction[k] && j < (size_t)table->species_count; j++)
            query->by_fraction[k][j * query->by_fraction_stride] = NAN;
    return status;
}

#endif
