/* Inversion for every pair, one point at a time. Each phase is searched on its own, in the order that fixes the choice
 * among several solutions. */
#define LANES 1
#include "search_paths.h"

/* Any sample comes closer than this. */
static Sample no_sample(void) {
    Sample s = {0};
    s.f = HUGE_VAL;
    return s;
}

static void search_path(Problem *problem, int phase, const Path *path, double guess, Sample *best) {
    if (settled(best) || path->low > path->high) return;
    problem->phase = phase;
    offer_nearest(best, find_root(path, guess));
}

static void search_gap(Problem *problem, int along, double melting, Sample *best) {
    Potential sides[PHASES];
    Sample ends[PHASES];
    move(problem, along, melting);
    for (int phase = 0; phase < PHASES; phase++) {
        sides[phase] = *read_phase(problem, phase);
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
static Sample solve_line(Problem *problem, int along, double guess) {
    const int upper = along == ALONG_T ? LIQUID : SOLID, lower = along == ALONG_T ? SOLID : LIQUID;
    Path above = line(problem, along, upper), below = line(problem, along, lower);
    Sample best = no_sample();
    search_path(problem, upper, &above, guess, &best);
    if (!settled(&best) && above.low <= above.high && below.low <= below.high)
        search_gap(problem, along, along == ALONG_T ? below.high : above.low, &best);
    search_path(problem, lower, &below, guess, &best);
    return best;
}

static double middle(const Problem *problem, int along) { return 0.5 * (problem->low[along] + problem->high[along]); }

static void search_contour(Problem *problem, int phase, const Path *path, double guess, Sample *best) {
    problem->last_inner = middle(problem, path->along == ALONG_R ? ALONG_T : ALONG_R);
    problem->last_outer = problem->last_slope = 0;
    search_path(problem, phase, path, guess, best);
}

static void swap_goals(Problem *problem) {
    Goal goal = problem->goal;
    problem->goal = problem->outer;
    problem->outer = goal;
}

/* The second try, which keeps the pressure and seeks the entropy or enthalpy. Only a solution counts. */
static void search_swapped(Problem *problem, int phase, const Path *path, Sample *best) {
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
static void search_isobar(Problem *problem, int phase, Sample *best) {
    const Mixture *mixture = &problem->mixture;
    Path path = whole_path(problem, ALONG_T, on_contour, 0);
    if (phase == LIQUID) path.low = fmax(path.low, melting_t(mixture, problem->low[ALONG_R]) + 3 * MELTING_ROUNDING);
    if (phase == SOLID) path.high = fmin(path.high, melting_t(mixture, problem->high[ALONG_R]) - MELTING_ROUNDING);
    search_swapped(problem, phase, &path, best);
}

/* With neither rho nor T given. In stable matter P rises along an isentrope or isenthalp. */
static Sample solve_plane(Problem *problem, double guess) {
    const eostab_table *table = problem->table;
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
    return best;
}

static void pose(Problem *problem, const eostab_table *table, const double *composition, size_t species_stride) {
    problem->table = table;
    mix(table, composition, 0, species_stride, &problem->mixture);
    memset(&problem->place, 0, sizeof problem->place);
    problem->slice_is_current = 0;
}

/* The state at rho and T, which are inside the table. */
static void conclude(Problem *problem, double rho, double T, double solid, unsigned long wanted, Result *result) {
    const Mixture *mixture = &problem->mixture;
    int32_t liquid_flags = 0;
    Potential potential;
    locate(problem->table, mixture, rho, T, &problem->place);
    problem->slice_is_current = 0;
    potential = *read_phase(problem, solid == 1);
    if (0 < solid && solid < 1) {
        read_flags(problem->table, mixture, &problem->place, &liquid_flags);
        potential = lever(&potential, read_phase(problem, SOLID), solid);
    }
    describe(problem->table, mixture, &problem->place, &potential, wanted | WANT_FLAGS, result->values, &result->flags);
    result->values[Q_SOLID_FRACTION] = solid;
    result->flags |= liquid_flags;
}

void eostab_coexist(const eostab_table *table, double rho, double T, double solid_fraction, const double *composition,
                    size_t species_stride, Result *result) {
    Problem problem;
    pose(&problem, table, composition, species_stride);
    conclude(&problem, rho, T, solid_fraction, ~0ul, result);
}

/* Targets beyond any table's reach are cut down, so that differences of them stay finite. */
static double admit_target(double value, double *status) {
    *status = worse(*status, !between(value, -DBL_MAX, DBL_MAX), EOSTAB_INVALID_INPUT);
    return *status == EOSTAB_INVALID_INPUT ? 0 : clamp(value, -1e200, 1e200);
}

void eostab_search(const eostab_table *table, const Query *query, Result *result) {
    static const int targets[] = {0, ENERGY, PRESSURE, ENTROPY, ENTHALPY, PRESSURE, ENTHALPY, ENTROPY, ENTHALPY};
    const int rho_given = query->pair <= EOSTAB_RHO_ENTHALPY, T_given = !rho_given && query->pair <= EOSTAB_T_ENTHALPY;
    Problem problem;
    pose(&problem, table, query->composition, query->species_stride);
    double status = problem.mixture.status, ye = problem.mixture.ye;
    problem.goal.target = targets[query->pair];
    problem.outer.target = PRESSURE;
    problem.goal.value = admit_target(query->second, &status);
    if (rho_given) place_rho(table, &problem.mixture, query->first, &status, &problem.place);
    if (T_given) place_T(table, query->first, &status, &problem.place);
    if (!rho_given && !T_given) problem.outer.value = admit_target(query->first, &status);
    result->status = (int)status;
    if (result->status > EOSTAB_RHO_OUT_OF_RANGE) return;

    const int along = rho_given ? ALONG_T : ALONG_R;
    problem.low[ALONG_R] = logarithm(table->rho_min * ye) - OVERREACH;
    problem.high[ALONG_R] = logarithm(table->rho_max * ye) + OVERREACH;
    problem.low[ALONG_T] = logarithm(table->T_min) - OVERREACH;
    problem.high[ALONG_T] = logarithm(table->T_max) + OVERREACH;
    double guess = middle(&problem, along);
    if (between(query->guess, 1e-200, 1e200)) guess = logarithm(rho_given ? query->guess : query->guess * ye);

    Sample s = rho_given || T_given ? solve_line(&problem, along, guess) : solve_plane(&problem, guess);
    double rho = rho_given ? problem.place.rho : clamp(exponential(s.r) / ye, table->rho_min, table->rho_max);
    /* A later lookup at rho and T must find the same phase, and the melting point itself is solid. */
    double t_m = melting_t(&problem.mixture, logarithm(rho * ye));
    if (s.solid == 0) s.t = fmax(s.t, t_m + 2 * MELTING_ROUNDING);
    if (s.solid == 1) s.t = fmin(s.t, t_m);
    double T = T_given ? problem.place.T : clamp(exponential(s.t), table->T_min, table->T_max);
    conclude(&problem, rho, T, s.solid, query->wanted, result);
    if (s.found) return;
    result->flags |= EOSTAB_FLAG_NO_SOLUTION;
    if (result->status == EOSTAB_OK) result->status = EOSTAB_NO_SOLUTION;
}
