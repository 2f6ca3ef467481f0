/* The inversion that serves every pair, one point at a time. It checks the input, calls a solver of search/, and turns
 * the root, or the nearest miss, into a result. */
#ifndef EOSTAB_SEARCH_H
#define EOSTAB_SEARCH_H

#include "coexistence.h"
#include "search/from_guess.h"
#include "search/two_unknowns.h"

/* Targets beyond any table's reach are cut down, so that differences of them stay finite. */
INLINE double limit_target(double value, double *status) {
    *status = add_fault(*status, !between(value, -DBL_MAX, DBL_MAX), EOSTAB_INVALID_INPUT);
    return (int)*status == EOSTAB_INVALID_INPUT ? 0 : clamp(value, -1e200, 1e200);
}

/* The edges that a target lies beyond, as flags, judged from the nearest state. */
ROUTINE int32_t edges_passed(const Problem *problem, int pair, const Sample *nearest) {
    if (rho_is_first(pair)) return nearest->f > 0 ? EOSTAB_FLAG_TOO_COLD : EOSTAB_FLAG_TOO_HOT;
    if (pair == EOSTAB_T_PRESSURE) return nearest->f > 0 ? EOSTAB_FLAG_TOO_THIN : EOSTAB_FLAG_TOO_DENSE;
    const double margin = 1e-9; /* the search stops within rounding of an edge */
    int32_t edges = nearest->r < problem->low[ALONG_R] + margin    ? EOSTAB_FLAG_TOO_THIN
                    : nearest->r > problem->high[ALONG_R] - margin ? EOSTAB_FLAG_TOO_DENSE
                                                                   : 0;
    if (T_is_first(pair)) return edges;
    return edges | (nearest->t < problem->low[ALONG_T] + margin    ? EOSTAB_FLAG_TOO_COLD
                    : nearest->t > problem->high[ALONG_T] - margin ? EOSTAB_FLAG_TOO_HOT
                                                                   : 0);
}

/* The survey of a species table samples only some mixtures, so a miss there may be the survey's. */
INLINE int may_not_be_monotonic(const Table *table, int pair) {
    return has_ions(table) && !is_assured_to_rise(table, pair) && (rho_is_first(pair) || T_is_first(pair));
}

LINKED void eostab_search(const Table *table, const Query *query, Result *result) {
    const int rho_given = rho_is_first(query->pair), T_given = T_is_first(query->pair);
    Problem problem;
    Cursor *cursor = &problem.cursor;
    begin_cursor(cursor, table, &query->composition);
    if (!rho_given && solve_from_guess(cursor, query)) {
        result->status = EOSTAB_OK;
        cursor_results(cursor, &cursor->potential, query->wanted, result);
        return;
    }
    const Mixture *mixture = cursor->mixture;
    double status = mixture->status, ye = mixture->ye;
    problem.assumes_monotonic = 1;
    problem.goal.target = target_of(query->pair);
    problem.outer.target = PRESSURE;
    problem.goal.value = limit_target(query->second, &status);
    if (rho_given) place_rho(table, mixture, query->first, &status, &cursor->place);
    if (T_given) place_T(table, query->first, &status, &cursor->place);
    if (!rho_given && !T_given) problem.outer.value = limit_target(query->first, &status);
    result->status = (int)status;
    result->flags = 0;
    if (result->status > EOSTAB_RHO_OUT_OF_RANGE) return;

    const int along = rho_given ? ALONG_T : ALONG_R;
    problem.low[ALONG_R] = logarithm(mixture->rho_min * ye) - OVERREACH;
    problem.high[ALONG_R] = logarithm(mixture->rho_max * ye) + OVERREACH;
    problem.low[ALONG_T] = logarithm(table->T_min) - OVERREACH;
    problem.high[ALONG_T] = logarithm(table->T_max) + OVERREACH;
    double guess = middle(&problem, along);
    if (between(query->guess, 1e-100, 1e200)) guess = logarithm(rho_given ? query->guess : query->guess * ye);

    Sample s = rho_given || T_given ? solve_one_unknown(&problem, along, guess) : solve_two_unknowns(&problem, guess);
    if (!s.found && may_not_be_monotonic(table, query->pair)) {
        problem.assumes_monotonic = 0;
        s = solve_one_unknown(&problem, along, guess);
    }
    int32_t edges = s.found ? 0 : edges_passed(&problem, query->pair, &s);
    double rho = rho_given ? cursor->place.rho : clamp(exponential(s.r) / ye, mixture->rho_min, mixture->rho_max);
    /* A later lookup at rho and T must find the same phase, and the melting point itself is solid. */
    double t_m = melting_t(mixture, logarithm(rho * ye));
    if (s.solid == 0) s.t = fmax(s.t, t_m + 2 * MELTING_ROUNDING);
    if (s.solid == 1) s.t = fmin(s.t, t_m);
    double T = T_given ? cursor->place.T : clamp(exponential(s.t), table->T_min, table->T_max);
    if (has_floor(table) && rho_given && edges == EOSTAB_FLAG_TOO_COLD) {
        /* Where P falls with T, the nearest state is not the coldest. A floor should not add heat that it need not. */
        T = table->T_min;
        s.solid = logarithm(T) <= t_m + MELTING_ROUNDING;
    }
    state_at(cursor, rho, T, s.solid, query->wanted, result);
    if (s.found) return;
    result->flags |= EOSTAB_FLAG_NO_SOLUTION | edges;
    if (result->status == EOSTAB_OK) result->status = EOSTAB_NO_SOLUTION;
}

#endif
