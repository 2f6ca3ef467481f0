/* Inversion for every pair, one point at a time. Each phase is searched on its own, in the order that fixes the choice
 * among several solutions. */
#define LANES 1
#include "lookup.h"
#include "roots.h"

#define TOLERANCE 4e-13 /* of a target that the table only touches, at an edge or a turning point */
#define OVERREACH 2e-14 /* searches go this far past the table's edges, in r and t */

enum { COEXISTING = PHASES };

typedef struct {
    const eostab_table *table;
    Mixture mixture;
    int target;
    double wanted, wanted_pressure;
    int phase;
    double r_low, r_high, t_low, t_high;
    Place place;
    Slice slice; /* kept while the place stays on one isochore, in one cell */
    int slice_is_current;
    Potential potential;
    Sample last; /* on an isentrope or isenthalp, with the slope dt/dr */
} Problem;

static void move_to_r(Problem *problem, double r) {
    problem->place.r = r;
    problem->place.rho = exponential(r) / problem->mixture.ye;
    problem->place.in_r = even_span(&problem->table->r_axis, r);
    problem->slice_is_current = 0;
}

static void move_to_t(Problem *problem, double t) {
    Span span = T_span(problem->table, t);
    problem->slice_is_current &= span.cell == problem->place.in_t.cell;
    problem->place.t = t;
    problem->place.T = exponential(t);
    problem->place.in_t = span;
}

static const Potential *read_phase(Problem *problem, int phase) {
    if (!problem->slice_is_current || problem->place.solid != phase) {
        problem->place.solid = phase;
        address(problem->table, &problem->mixture, &problem->place);
        read_slice(problem->table, &problem->mixture, &problem->place, &problem->slice);
        begin_potential(&problem->mixture, problem->slice.cold, problem->place.rho, &problem->potential);
        problem->slice_is_current = 1;
    }
    finish_potential(problem->table, &problem->slice, &problem->place, &problem->potential);
    return &problem->potential;
}

/* F at a constant solid fraction, in which all its derivatives are linear. */
static Potential lever(const Potential *liquid, const Potential *solid, double fraction) {
    Potential p = *liquid;
#define LEVER(member) p.member += fraction * (solid->member - liquid->member)
    for (int d = 0; d < 3; d++) LEVER(cold[d]);
    LEVER(g);
    LEVER(g_r);
    LEVER(g_t);
    LEVER(g_rr);
    LEVER(g_rt);
    LEVER(g_tt);
    return p;
}

/* The residual, with the larger constant part taken off first so that a small varying part survives. */
static Sample compare(const Problem *problem, const Potential *p, int target, double wanted, int along_t) {
    Measure m = measure(target, p);
    Sample s = {0};
    int radiation_is_constant = !along_t && target == PRESSURE;
    s.f = radiation_is_constant ? (m.radiation - wanted) + (m.cold + m.matter) : (m.cold - wanted) + (m.matter + m.radiation);
    s.varying = along_t ? m.matter + m.radiation : radiation_is_constant ? m.cold + m.matter : total(m);
    s.slope = along_t ? m.d_t : m.d_r;
    s.x = along_t ? problem->place.t : problem->place.r;
    /* A target that passes through zero is still only as good as the last digits of r and t. */
    double scale = target == ENERGY ? fabs(total(m)) + fabs(total(pressure(p))) * p->volume : fabs(total(m));
    s.tolerance = TOLERANCE * scale + (OVERREACH + MELTING_ROUNDING) * (fabs(m.d_t) + 3 * fabs(m.d_r));
    s.r = problem->place.r;
    s.t = problem->place.t;
    s.solid = problem->place.solid;
    return s;
}

static Sample on_isochore(const Path *path, double t) {
    Problem *problem = path->problem;
    move_to_t(problem, t);
    return compare(problem, read_phase(problem, problem->phase), problem->target, problem->wanted, 1);
}

static Sample on_isotherm(const Path *path, double r) {
    Problem *problem = path->problem;
    move_to_r(problem, r);
    return compare(problem, read_phase(problem, problem->phase), problem->target, problem->wanted, 0);
}

static Path path_along(Problem *problem, int along_t, Sample (*sample)(const Path *, double), double rises_from) {
    const eostab_data *data = &problem->table->data;
    Path path;
    path.sample = sample;
    path.problem = problem;
    path.nodes = along_t ? data->ln_T : data->ln_rho_ye;
    path.count = along_t ? data->T_count : data->rho_count;
    path.low = along_t ? problem->t_low : problem->r_low;
    path.high = along_t ? problem->t_high : problem->r_high;
    path.rises_from = (size_t)rises_from;
    path.continuous = 1;
    return path;
}

/* The phase's part of the isochore through the place. The liquid starts where a lookup is sure to find it liquid. */
static Path isochore(Problem *problem, int phase) {
    const eostab_table *table = problem->table;
    size_t row = (size_t)problem->target * table->data.rho_count + (size_t)problem->place.in_r.cell;
    Path path = path_along(problem, 1, on_isochore, table->isochores[row * RISES_SIZE + RISES_FROM + phase]);
    double t_m = melting_t(&problem->mixture, problem->place.r);
    if (phase == LIQUID) path.low = fmax(path.low, t_m + 2 * MELTING_ROUNDING);
    if (phase == SOLID) path.high = fmin(path.high, t_m);
    problem->phase = phase;
    return path;
}

static double melting_r(const Problem *problem, double t) { return 3 * (t - problem->mixture.melting); }

static Path isotherm(Problem *problem, int phase) {
    const eostab_table *table = problem->table;
    size_t column = (size_t)problem->target * table->data.T_count + (size_t)problem->place.in_t.cell;
    Path path = path_along(problem, 0, on_isotherm, table->isotherms[column * PHASES + phase]);
    if (phase == LIQUID) path.high = fmin(path.high, melting_r(problem, problem->place.t - 2 * MELTING_ROUNDING));
    if (phase == SOLID) path.low = fmax(path.low, melting_r(problem, problem->place.t));
    problem->phase = phase;
    return path;
}

static void keep_better(Sample *best, int *have_best, Sample s) {
    if (!*have_best || s.found || closer(&s, best)) *best = s;
    *have_best = 1;
}

/* With rho or T given: the upper phase, then the gap between the phases, then the lower phase. */
static Sample solve_line(Problem *problem, int along_t, double guess) {
    Path (*path_in)(Problem *, int) = along_t ? isochore : isotherm;
    const int upper = along_t ? LIQUID : SOLID, lower = along_t ? SOLID : LIQUID;
    Path below = path_in(problem, lower), above = path_in(problem, upper);
    Sample best = {0};
    int have_best = 0;
    if (above.low <= above.high) keep_better(&best, &have_best, find_root(&above, guess));
    if (best.found || below.low > below.high) return best;
    if (have_best) {
        double melting = along_t ? below.high : above.low;
        Sample top = above.sample(&above, melting);
        problem->phase = lower;
        Sample bottom = below.sample(&below, melting);
        if (crosses(&top, &bottom) && !acceptable(&bottom)) {
            top.solid += (bottom.solid - top.solid) * top.f / (top.f - bottom.f);
            top.found = 1;
            return top;
        }
    }
    problem->phase = lower;
    keep_better(&best, &have_best, find_root(&below, guess));
    return best;
}

/* The pressure along the isentrope or isenthalp in one phase. Where that leaves the phase or the table, the path
 * follows the boundary instead and reports a mismatch. In stable matter P rises along all of it. */
static Sample on_contour(const Path *path, double r) {
    Problem *problem = path->problem;
    move_to_r(problem, r);
    Path inner = isochore(problem, problem->phase);
    inner.low = fmin(inner.low, inner.high);
    Sample point = find_root(&inner, problem->last.t + problem->last.slope * (r - problem->last.r));
    if (point.t != problem->place.t) on_isochore(&inner, point.t);

    Measure kept = measure(problem->target, &problem->potential);
    int on_edge = point.t <= problem->t_low || point.t >= problem->t_high;
    int on_melting = !on_edge && (point.t == inner.low || point.t == inner.high);
    problem->last = point;
    problem->last.slope = on_melting ? 1.0 / 3 : on_edge || !point.found || kept.d_t == 0 ? 0 : -kept.d_r / kept.d_t;
    Sample s = compare(problem, &problem->potential, PRESSURE, problem->wanted_pressure, 0);
    s.varying = s.f + problem->wanted_pressure;
    s.slope += pressure(&problem->potential).d_t * problem->last.slope;
    s.mismatch = point.found ? 0 : fabs(point.f);
    return s;
}

/* The same along the melting line, with the solid fraction that keeps the entropy or enthalpy. */
static Sample on_melting_line(const Path *path, double r) {
    Problem *problem = path->problem;
    move_to_r(problem, r);
    move_to_t(problem, melting_t(&problem->mixture, r));
    Potential liquid = *read_phase(problem, LIQUID), solid = *read_phase(problem, SOLID);
    double in_liquid = compare(problem, &liquid, problem->target, problem->wanted, 1).f;
    double gap = in_liquid - compare(problem, &solid, problem->target, problem->wanted, 1).f;
    double fraction = gap == 0 ? 0 : clamp(in_liquid / gap, 0, 1);
    Potential mixed = lever(&liquid, &solid, fraction);
    Sample point = compare(problem, &mixed, problem->target, problem->wanted, 1);
    Measure kept = measure(problem->target, &mixed), P = pressure(&mixed);

    Sample s = compare(problem, &mixed, PRESSURE, problem->wanted_pressure, 0);
    s.varying = s.f + problem->wanted_pressure;
    s.slope += P.d_t / 3;
    if (0 < fraction && fraction < 1)
        s.slope += (total(pressure(&solid)) - total(pressure(&liquid))) * (kept.d_r + kept.d_t / 3) / gap;
    s.mismatch = acceptable(&point) ? 0 : fabs(point.f);
    s.solid = fraction;
    return s;
}

/* With neither rho nor T given. */
static Sample solve_plane(Problem *problem, double guess) {
    const double *stable_from = problem->table->stable_from;
    Sample best = {0};
    int have_best = 0;
    problem->last = best;
    problem->last.t = 0.5 * (problem->t_low + problem->t_high);
    for (int phase = LIQUID; phase <= COEXISTING && !best.found; phase++) {
        Path path = phase == COEXISTING
                        ? path_along(problem, 0, on_melting_line, fmax(stable_from[LIQUID], stable_from[SOLID]))
                        : path_along(problem, 0, on_contour, stable_from[phase]);
        path.continuous = 0;
        if (phase != SOLID) path.high = fmin(path.high, melting_r(problem, problem->t_high - 3 * MELTING_ROUNDING));
        if (phase != LIQUID) path.low = fmax(path.low, melting_r(problem, problem->t_low + MELTING_ROUNDING));
        if (path.low > path.high) continue;
        problem->phase = phase;
        keep_better(&best, &have_best, find_root(&path, guess));
        guess = best.r;
    }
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

void eostab_search(const eostab_table *table, const Job *job, size_t point, Result *result) {
    static const int targets[] = {0, ENERGY, PRESSURE, ENTROPY, ENTHALPY, PRESSURE, ENTHALPY, ENTROPY, ENTHALPY};
    const int rho_given = job->pair <= EOSTAB_RHO_ENTHALPY, T_given = !rho_given && job->pair <= EOSTAB_T_ENTHALPY;
    Problem problem;
    pose(&problem, table, composition_at(job, point), job->species_stride);
    double status = problem.mixture.status, ye = problem.mixture.ye;
    problem.target = targets[job->pair];
    problem.wanted = admit_target(job->second[point], &status);
    if (rho_given) place_rho(table, &problem.mixture, job->first[point], &status, &problem.place);
    if (T_given) place_T(table, job->first[point], &status, &problem.place);
    if (!rho_given && !T_given) problem.wanted_pressure = admit_target(job->first[point], &status);
    result->status = (int)status;
    if (result->status > EOSTAB_RHO_OUT_OF_RANGE) return;

    problem.r_low = logarithm(table->rho_min * ye) - OVERREACH;
    problem.r_high = logarithm(table->rho_max * ye) + OVERREACH;
    problem.t_low = logarithm(table->T_min) - OVERREACH;
    problem.t_high = logarithm(table->T_max) + OVERREACH;
    double guess = rho_given ? 0.5 * (problem.t_low + problem.t_high) : 0.5 * (problem.r_low + problem.r_high);
    if (job->guess && between(job->guess[point], 1e-200, 1e200)) guess = logarithm(job->guess[point] * (rho_given ? 1 : ye));

    Sample s = rho_given || T_given ? solve_line(&problem, rho_given, guess) : solve_plane(&problem, guess);
    double rho = rho_given ? problem.place.rho : clamp(exponential(s.r) / ye, table->rho_min, table->rho_max);
    double T = T_given ? problem.place.T : clamp(exponential(s.t), table->T_min, table->T_max);
    conclude(&problem, rho, T, s.solid, job->wanted, result);
    if (s.found) return;
    result->flags |= EOSTAB_FLAG_NO_SOLUTION;
    if (result->status == EOSTAB_OK) result->status = EOSTAB_NO_SOLUTION;
}
