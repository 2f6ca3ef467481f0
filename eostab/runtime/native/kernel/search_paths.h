/* One inversion's state, and the paths through the table along which it looks for a root. */
#ifndef EOSTAB_SEARCH_PATHS_H
#define EOSTAB_SEARCH_PATHS_H

#include "lookup.h"
#include "roots.h"

#define TOLERANCE 4e-13 /* of a target that the table only touches, at an edge or a turning point */
#define OVERREACH 2e-14 /* searches go this far past the table's edges, in r and t */

enum { ALONG_R, ALONG_T };
enum { UNSTABLE = 1, UNRESOLVED = 2 }; /* the flaws of a solution */

typedef struct {
    int target;
    double value;
} Goal;

typedef struct {
    const eostab_table *table;
    Mixture mixture;
    double low[2], high[2]; /* of r and t */
    Goal goal;              /* of a search along an isochore or isotherm */
    Goal outer;             /* of a search along a contour of `goal` */
    int phase;
    Place place;
    Slice slice; /* kept while the place stays on one isochore, in one cell */
    int slice_is_current;
    Potential potential;
    double last_outer, last_inner, last_slope; /* of a contour, to guess its next point */
} Problem;

static void move(Problem *problem, int along, double x) {
    Place *place = &problem->place;
    if (along == ALONG_R) {
        place->r = x;
        place->rho = exponential(x) / problem->mixture.ye;
        place->in_r = even_span(&problem->table->r_axis, x);
        problem->slice_is_current = 0;
    } else {
        Span span = T_span(problem->table, x);
        problem->slice_is_current &= span.cell == place->in_t.cell;
        place->t = x;
        place->T = exponential(x);
        place->in_t = span;
    }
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

static double slope_along(Measure m, int along) { return along == ALONG_T ? m.d_t : m.d_r; }

/* The part that is constant along the path comes off first, so that a small varying part survives. */
static Sample compare(const Problem *problem, const Potential *p, Goal goal, int along) {
    Measure m = measure(goal.target, p);
    double scale = accuracy_scale(goal.target, p);
    Sample s = {0};
    if (along == ALONG_R && goal.target == PRESSURE) {
        s.varying = m.cold + m.matter;
        s.f = (m.radiation - goal.value) + s.varying;
    } else {
        s.varying = along == ALONG_T ? m.matter + m.radiation : total(m);
        s.f = residual(m, goal.value);
    }
    s.slope = slope_along(m, along);
    s.remoteness = s.f > 0 ? total(m) : -total(m);
    /* A target that passes through zero is still only as good as the last digits of r and t. */
    s.tolerance = TOLERANCE * scale + (OVERREACH + MELTING_ROUNDING) * (fabs(m.d_t) + 3 * fabs(m.d_r));
    s.flaws = (is_stable(p) ? 0 : UNSTABLE) | (is_resolved(s.slope, scale) ? 0 : UNRESOLVED);
    s.r = problem->place.r;
    s.t = problem->place.t;
    s.x = along == ALONG_T ? s.t : s.r;
    s.solid = problem->place.solid;
    return s;
}

static Path whole_path(Problem *problem, int along, Sample (*sample)(const Path *, double), double rises_from) {
    const eostab_data *data = &problem->table->data;
    Path path = {0};
    path.sample = sample;
    path.problem = problem;
    path.along = along;
    path.nodes = along == ALONG_T ? data->ln_T : data->ln_rho_ye;
    path.count = along == ALONG_T ? data->T_count : data->rho_count;
    path.low = problem->low[along];
    path.high = problem->high[along];
    path.rises_from = (size_t)rises_from;
    return path;
}

static Sample on_line(const Path *path, double x) {
    Problem *problem = path->problem;
    move(problem, path->along, x);
    return compare(problem, read_phase(problem, problem->phase), problem->goal, path->along);
}

static double melting_r(const Problem *problem, double t) { return 3 * (t - problem->mixture.melting); }

/* A phase's part of the isochore or isotherm through the place. The liquid ends where a lookup is sure to find it
 * liquid. */
static Path line(Problem *problem, int along, int phase) {
    const eostab_table *table = problem->table;
    const Place *place = &problem->place;
    const double *survey =
        phase + (along == ALONG_T ? isochore_survey(table, problem->goal.target, (size_t)place->in_r.cell)
                                  : isotherm_survey(table, problem->goal.target, (size_t)place->in_t.cell));
    Path path = whole_path(problem, along, on_line, survey[RISES_FROM]);
    path.continuous = 1;
    if (along == ALONG_T) {
        double t_m = melting_t(&problem->mixture, place->r);
        if (phase == LIQUID) path.low = fmax(path.low, t_m + 2 * MELTING_ROUNDING);
        if (phase == SOLID) path.high = fmin(path.high, t_m);
    } else {
        path.falls_until = (size_t)fmax(0, (double)path.count - survey[STOPS_FALLING]);
        if (phase == LIQUID) path.high = fmin(path.high, melting_r(problem, place->t - 2 * MELTING_ROUNDING));
        if (phase == SOLID) path.low = fmax(path.low, melting_r(problem, place->t));
    }
    return path;
}

/* A contour takes the highest solution on each line, whatever it is like, so that it stays in one piece. */
static Sample across_contour(const Path *path, double x) {
    Sample s = on_line(path, x);
    s.flaws = 0;
    return s;
}

/* The outer goal's residual at a point where the inner goal gave `kept`. */
static Sample compare_outer(const Problem *problem, const Potential *p, int along, const Sample *kept) {
    Sample s = compare(problem, p, problem->outer, along);
    s.varying = s.f + problem->outer.value;
    s.mismatch = kept->found ? 0 : fabs(kept->f);
    if (acceptable_alone(&s)) s.remoteness = kept->remoteness;
    if (!is_resolved(kept->slope, accuracy_scale(problem->goal.target, p))) s.flaws |= UNRESOLVED;
    return s;
}

/* An isentrope, isenthalp or isobar in one phase. Where it leaves the phase or the table, the path follows the
 * boundary instead and reports a mismatch. */
static Sample on_contour(const Path *path, double x) {
    Problem *problem = path->problem;
    const int along = path->along, across = along == ALONG_R ? ALONG_T : ALONG_R;
    move(problem, along, x);
    Path inner = line(problem, across, problem->phase);
    inner.low = fmin(inner.low, inner.high);
    inner.sample = across_contour;
    Sample kept = find_root(&inner, problem->last_inner + problem->last_slope * (x - problem->last_outer));
    if (kept.x != (across == ALONG_T ? problem->place.t : problem->place.r)) on_line(&inner, kept.x);

    const Potential *p = &problem->potential;
    int on_edge = kept.x <= problem->low[across] || kept.x >= problem->high[across];
    double slope = 0;
    if (!on_edge && (kept.x == inner.low || kept.x == inner.high))
        slope = along == ALONG_R ? 1.0 / 3 : 3; /* of the melting line */
    else if (!on_edge && kept.found && kept.slope != 0)
        slope = -slope_along(measure(problem->goal.target, p), along) / kept.slope;
    problem->last_outer = x;
    problem->last_inner = kept.x;
    problem->last_slope = slope;
    Sample s = compare_outer(problem, p, along, &kept);
    s.slope += slope_along(measure(problem->outer.target, p), across) * slope;
    return s;
}

/* The melting line, with the solid fraction that meets the inner goal. */
static Sample on_melting_line(const Path *path, double r) {
    Problem *problem = path->problem;
    move(problem, ALONG_R, r);
    move(problem, ALONG_T, melting_t(&problem->mixture, r));
    Potential liquid = *read_phase(problem, LIQUID), solid = *read_phase(problem, SOLID);
    Measure in_liquid = measure(problem->goal.target, &liquid);
    double gap = total(in_liquid) - total(measure(problem->goal.target, &solid));
    double fraction = gap == 0 ? 0 : clamp(residual(in_liquid, problem->goal.value) / gap, 0, 1);
    Potential mixed = lever(&liquid, &solid, fraction);
    Sample kept = compare(problem, &mixed, problem->goal, ALONG_T);
    kept.found = acceptable(&kept);

    Sample s = compare_outer(problem, &mixed, ALONG_R, &kept);
    const int outer = problem->outer.target;
    Measure m = measure(problem->goal.target, &mixed);
    s.slope += measure(outer, &mixed).d_t / 3;
    if (0 < fraction && fraction < 1)
        s.slope += (total(measure(outer, &solid)) - total(measure(outer, &liquid))) * (m.d_r + m.d_t / 3) / gap;
    s.solid = fraction;
    return s;
}

#endif
