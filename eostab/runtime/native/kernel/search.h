/* Inversion for every pair, one point at a time. Each phase is searched on its own, in the order that fixes the choice
 * among several solutions. */
#ifndef EOSTAB_SEARCH_H
#define EOSTAB_SEARCH_H

#include "from_guess.h"
#include "search_paths.h"

/* The best sample before any has been taken. */
ROUTINE Sample no_sample(void) {
    Sample s = blank_sample();
    s.f = HUGE_VAL;
    return s;
}

ROUTINE void search_path(Problem *problem, int phase, const Path *path, double guess, Sample *best) {
    if (settled(best) || path->low > path->high) return;
    problem->phase = phase;
    offer_nearest(best, find_root(path, guess));
}

ROUTINE void search_gap(Problem *problem, int along, double melting, Sample *best) {
    Potential sides[PHASES];
    Sample ends[PHASES];
    move_cursor(&problem->cursor, along, melting);
    for (int phase = 0; phase < PHASES; phase++) {
        sides[phase] = *read_phase(&problem->cursor, phase);
        ends[phase] = compare(problem, &sides[phase], problem->goal, along);
    }
    if (!crosses(&ends[LIQUID], &ends[SOLID]) || acceptable(&ends[LIQUID]) || acceptable(&ends[SOLID])) return;
    double fraction = ends[LIQUID].f / (ends[LIQUID].f - ends[SOLID].f);
    Potential mixed = lever(&sides[LIQUID], &sides[SOLID], fraction);
    Sample s = compare(problem, &mixed, problem->goal, along);
    s.solid = fraction;
    s.found = 1;
    offer(best, &s);
}

/* With rho or T given: the upper phase, then the gap between the phases, then the lower phase. */
ROUTINE Sample solve_line(Problem *problem, int along, double guess) {
    const int upper = along == ALONG_T ? LIQUID : SOLID, lower = along == ALONG_T ? SOLID : LIQUID;
    Path above = phase_path(problem, along, upper), below = phase_path(problem, along, lower);
    Sample best = no_sample();
    search_path(problem, upper, &above, guess, &best);
    if (!settled(&best) && above.low <= above.high && below.low <= below.high)
        search_gap(problem, along, along == ALONG_T ? below.high : above.low, &best);
    search_path(problem, lower, &below, guess, &best);
    return best;
}

ROUTINE double middle(const Problem *problem, int along) { return 0.5 * (problem->low[along] + problem->high[along]); }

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
    if (settled(best)) return;
    swap_goals(problem);
    search_contour(problem, phase, path, path->high, &own);
    swap_goals(problem);
    if (own.found) offer(best, &own);
}

/* Where h falls with T at constant density, as in some cold crystals, an isenthalp doubles back in density. But h
 * rises along an isobar in all stable matter. That cannot be the first try: in radiation an isobar spans every density
 * within the last digit of T. */
ROUTINE void search_isobar(Problem *problem, int phase, Sample *best) {
    const Mixture *mixture = problem->cursor.mixture;
    Path path = whole_path(problem, ALONG_T, on_contour, 0);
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
    Sample end = solve_line(problem, ALONG_R, middle(problem, ALONG_R));
    if (!end.found) {
        move_cursor(cursor, ALONG_R, hot ? problem->low[ALONG_R] : problem->high[ALONG_R]);
        end = solve_line(problem, ALONG_T, middle(problem, ALONG_T));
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
ROUTINE Sample solve_plane(Problem *problem, double guess) {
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
        if (may_double_back || table->stable_from[phase] > 0) search_isobar(problem, phase, &best);
        if (best.f != HUGE_VAL) guess = best.r;
    }
    Path melting =
        whole_path(problem, ALONG_R, on_melting_line, fmax(table->stable_from[LIQUID], table->stable_from[SOLID]));
    melting.low = lowest;
    melting.high = highest;
    search_path(problem, LIQUID, &melting, guess, &best);
    /* If melting changes P/rho by more than it changes h, P falls across the gap at constant h. */
    if (problem->goal.target == ENTHALPY) search_swapped(problem, LIQUID, &melting, &best);
    return best.found ? best : nearest_on_isobar(problem, best);
}

/* The state at rho and T, which are inside the table, with a given share of crystal. */
ROUTINE void state_at(Cursor *cursor, double rho, double T, double solid, Wanted wanted, Result *result) {
    Result crystal;
    place_cursor(cursor, rho, T);
    Potential potential = *read_phase(cursor, solid == 1);
    cursor_results(cursor, &potential, wanted, result);
    if (solid == 0 || solid == 1) return;

    const Result liquid = *result;
    cursor_results(cursor, read_phase(cursor, SOLID), wanted, &crystal);
    potential = lever(&potential, &cursor->potential, solid);
    cursor_results(cursor, &potential, wanted, result);
    if (cursor->table->melting_width == 0) result->values[Q_solid_fraction] = solid;
    for (int q = Q_dP_dabar; (wanted & want_by_average()) && q <= Q_de_dzbar; q++)
        result->values[q] = between_phases(liquid.values[q], crystal.values[q], solid);
    result->flags = ((liquid.flags | crystal.flags) & ~EOSTAB_FLAG_UNSTABLE) |
                    (is_stable(&potential) ? 0 : EOSTAB_FLAG_UNSTABLE);
}

LINKED void eostab_look_up_phase(const Table *table, const Query *query, double solid_fraction, Result *result) {
    Cursor cursor;
    begin_cursor(&cursor, table, &query->composition);
    state_at(&cursor, query->first, query->second, solid_fraction, query->wanted, result);
    result->status = EOSTAB_OK;
}

LINKED double eostab_latent_heat(const Table *table, const Composition *composition, double rho) {
    if (table->gamma_melt >= NEVER_FREEZES) return 0;
    Cursor own, *cursor = &own;
    begin_cursor(cursor, table, composition);
    place_cursor(cursor, rho, table->T_min);
    const EvenAxis *axis = has_ions(table) ? &table->ions.t_axis[SOLID] : &table->bucket_axis;
    const double t = melting_t(cursor->mixture, cursor->place.r);
    if (!between((t - axis->first) * axis->inverse_step, -1e-9, axis->last_cell + 1 + 1e-9)) return NAN;
    if (!has_ions(table)) return axis_latent_heat(table, &cursor->of.axis.mixture, &cursor->place);
    move_cursor(cursor, ALONG_T, t);
    return species_latent_heat(table, &cursor->of.ions.mixture, cursor->place);
}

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
INLINE int may_doubt_survey(const Table *table, int pair) {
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
    problem.trusts_survey = 1;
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

    Sample s = rho_given || T_given ? solve_line(&problem, along, guess) : solve_plane(&problem, guess);
    if (!s.found && may_doubt_survey(table, query->pair)) {
        problem.trusts_survey = 0;
        s = solve_line(&problem, along, guess);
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
