/* Inversion along an isochore or an isotherm. Each phase is searched on its own, in the order that fixes the choice
 * among several solutions. */
#ifndef EOSTAB_SEARCH_ONE_UNKNOWN_H
#define EOSTAB_SEARCH_ONE_UNKNOWN_H

#include "paths.h"

/* The best sample before any has been taken. */
ROUTINE Sample no_sample(void) {
    Sample s = blank_sample();
    s.f = HUGE_VAL;
    return s;
}

ROUTINE void search_path(Problem *problem, int phase, const Path *path, double guess, Sample *best) {
    if (is_final(best) || path->low > path->high) return;
    problem->phase = phase;
    keep_root_or_nearest(best, find_root(path, guess));
}

ROUTINE void search_coexistence(Problem *problem, int along, double melting, Sample *best) {
    Potential sides[PHASES];
    Sample ends[PHASES];
    move_cursor(&problem->cursor, along, melting);
    for (int phase = 0; phase < PHASES; phase++) {
        sides[phase] = *read_phase(&problem->cursor, phase);
        ends[phase] = compare(problem, &sides[phase], problem->goal, along);
    }
    if (!brackets(&ends[LIQUID], &ends[SOLID]) || is_root(&ends[LIQUID]) || is_root(&ends[SOLID])) return;
    double fraction = ends[LIQUID].f / (ends[LIQUID].f - ends[SOLID].f);
    Potential mixed = lever(&sides[LIQUID], &sides[SOLID], fraction);
    Sample s = compare(problem, &mixed, problem->goal, along);
    s.solid = fraction;
    s.found = 1;
    keep_better(best, &s);
}

/* With rho or T given: the upper phase, then the gap between the phases, then the lower phase. */
ROUTINE Sample solve_one_unknown(Problem *problem, int along, double guess) {
    const int upper = along == ALONG_T ? LIQUID : SOLID, lower = along == ALONG_T ? SOLID : LIQUID;
    Path above = phase_path(problem, along, upper), below = phase_path(problem, along, lower);
    Sample best = no_sample();
    search_path(problem, upper, &above, guess, &best);
    if (!is_final(&best) && above.low <= above.high && below.low <= below.high)
        search_coexistence(problem, along, along == ALONG_T ? below.high : above.low, &best);
    search_path(problem, lower, &below, guess, &best);
    return best;
}

ROUTINE double middle(const Problem *problem, int along) { return 0.5 * (problem->low[along] + problem->high[along]); }

#endif
