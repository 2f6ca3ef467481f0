/* Inversion of (P, s) and (P, h), as nested searches: one follows a contour of s or h, and the other seeks P on it. */
#ifndef EOSTAB_SEARCH_TWO_UNKNOWNS_H
#define EOSTAB_SEARCH_TWO_UNKNOWNS_H

#include "one_unknown.h"

ROUTINE void search_contour(Problem *problem, int phase, const Path *path, double guess, Sample *best) {
    problem->last_inner = middle(problem, path->along == ALONG_R ? ALONG_T : ALONG_R);
    problem->last_outer = problem->last_slope = 0;
    search_path(problem, phase, path, guess, best);
}

ROUTINE void swap_goals(Problem *problem) {
    Goal goal = problem->goal;
    problem->goal = problem->outer;
    problem->outer = goal;
}

/* The second try, which keeps the pressure and seeks the entropy or enthalpy. Only a solution counts. */
ROUTINE void search_swapped(Problem *problem, int phase, const Path *path, Sample *best) {
    Sample own = no_sample();
    if (is_final(best)) return;
    swap_goals(problem);
    search_contour(problem, phase, path, path->high, &own);
    swap_goals(problem);
    if (own.found) keep_better(best, &own);
}

/* Where h falls with T at constant density, as in some cold crystals, an isenthalp doubles back in density. But h
 * rises along an isobar in all stable matter. That cannot be the first try: in radiation an isobar spans every density
 * within the last digit of T. */
ROUTINE void search_isobar(Problem *problem, int phase, int scans, Sample *best) {
    const Mixture *mixture = problem->cursor.mixture;
    Path path = whole_path(problem, ALONG_T, on_contour, scans ? (double)problem->cursor.table->T_count : 0);
    if (phase == LIQUID) path.low = fmax(path.low, melting_t(mixture, problem->low[ALONG_R]) + 3 * MELTING_ROUNDING);
    if (phase == SOLID) path.high = fmin(path.high, melting_t(mixture, problem->high[ALONG_R]) - MELTING_ROUNDING);
    search_swapped(problem, phase, &path, best);
}

/* Where the isobar of the outer goal leaves the table, at its hot and thin end or at its cold and dense one. The result
 * is `found` if the table has that pressure, and the inner goal lies past that end: s and h rise along an isobar. */
ROUTINE Sample past_isobar_end(Problem *problem, int hot) {
    Cursor *cursor = &problem->cursor;
    swap_goals(problem);
    move_cursor(cursor, ALONG_T, hot ? problem->high[ALONG_T] : problem->low[ALONG_T]);
    Sample end = solve_one_unknown(problem, ALONG_R, middle(problem, ALONG_R));
    if (!end.found) {
        move_cursor(cursor, ALONG_R, hot ? problem->low[ALONG_R] : problem->high[ALONG_R]);
        end = solve_one_unknown(problem, ALONG_T, middle(problem, ALONG_T));
    }
    swap_goals(problem);
    if (!end.found) return end;
    move_cursor(cursor, ALONG_R, end.r);
    move_cursor(cursor, ALONG_T, end.t);
    const Potential *p = read_phase(cursor, hot ? end.solid > 0 : end.solid == 1);
    const double excess = residual(measure(problem->goal.target, p), problem->goal.value);
    end.found = hot ? excess < 0 : excess > 0;
    return end;
}

/* The nearest state to a pair with no solution keeps the pressure if it can. The searches may have come no closer than
 * the melting line, which would name no edge. */
ROUTINE Sample nearest_on_isobar(Problem *problem, Sample nearest) {
    Sample end = past_isobar_end(problem, 0);
    if (!end.found) end = past_isobar_end(problem, 1);
    if (!end.found) return nearest;
    end.found = 0;
    return end;
}

/* With neither rho nor T given. In stable matter P rises along an isentrope or isenthalp. */
ROUTINE Sample solve_two_unknowns(Problem *problem, double guess) {
    const Table *table = problem->cursor.table;
    const double lowest = fmax(problem->low[ALONG_R], melting_r(problem, problem->low[ALONG_T] + MELTING_ROUNDING));
    const double highest =
        fmin(problem->high[ALONG_R], melting_r(problem, problem->high[ALONG_T] - 3 * MELTING_ROUNDING));
    Sample best = no_sample();
    for (int phase = 0; phase < PHASES; phase++) {
        const int may_double_back = problem->goal.target == ENTHALPY && table->enthalpy_falls[phase];
        Path path = whole_path(problem, ALONG_R, on_contour, table->stable_from[phase]);
        if (phase == LIQUID) path.high = highest;
        if (phase == SOLID) path.low = lowest;
        /* On a path that is not monotonic, a guess could change the result. */
        search_contour(problem, phase, &path, may_double_back ? middle(problem, ALONG_R) : guess, &best);
        if (may_double_back || table->stable_from[phase] > 0) search_isobar(problem, phase, 0, &best);
        if (best.f != HUGE_VAL) guess = best.r;
    }
    Path melting =
        whole_path(problem, ALONG_R, on_melting_line, fmax(table->stable_from[LIQUID], table->stable_from[SOLID]));
    melting.low = lowest;
    melting.high = highest;
    search_path(problem, LIQUID, &melting, guess, &best);
    /* P may fall across the gap: at constant h if melting changes P/rho by more than h, and at constant s if the latent
     * heat is negative, as what a melting band leaves of it may be. */
    search_swapped(problem, LIQUID, &melting, &best);
    /* An unstable root may have hidden a stable one, and the survey of a species table reads only some mixtures. */
    if (best.found ? best.flaws & UNSTABLE : has_ions(table))
        for (int phase = 0; phase < PHASES; phase++) search_isobar(problem, phase, best.found, &best);
    return best.found ? best : nearest_on_isobar(problem, best);
}

#endif
