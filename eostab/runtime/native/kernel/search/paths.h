/* One general inversion's state, and the paths through the table along which it looks for a root. */
#ifndef EOSTAB_SEARCH_PATHS_H
#define EOSTAB_SEARCH_PATHS_H

#include "../cursor.h"
#include "roots.h"

static const double TOLERANCE = 4e-13; /* of a target that the table only touches, at an edge or a turning point */
static const double OVERREACH = 2e-14; /* searches go this far past the table's edges, in r and t */

enum { UNSTABLE = 1, UNRESOLVED = 2 }; /* the flaws of a solution */

typedef struct {
    int target;
    double value;
} Goal;

typedef struct {
    Cursor cursor;
    double low[2], high[2]; /* of r and t */
    Goal goal;              /* of a search along an isochore or isotherm */
    Goal outer;             /* of a search along a contour of `goal` */
    int phase;
    int assumes_monotonic;                     /* where survey.c found so; 0 to scan every cell */
    double last_outer, last_inner, last_slope; /* of a contour, to guess its next point */
} Problem;

INLINE double slope_along(Measure m, int along) { return along == ALONG_T ? m.d_t : m.d_r; }

/* The part that is constant along the path comes off first, so that a small varying part survives. */
ROUTINE Sample compare(const Problem *problem, const Potential *p, Goal goal, int along) {
    Measure m = measure(goal.target, p);
    double scale = accuracy_scale(goal.target, p);
    Sample s = blank_sample();
    if (along == ALONG_R && goal.target == PRESSURE) {
        s.varying = m.cold + m.matter;
        s.f = (m.radiation - goal.value) + s.varying;
    } else {
        s.varying = along == ALONG_T ? m.matter + m.radiation : total(m);
        s.f = residual(m, goal.value);
    }
    s.slope = slope_along(m, along);
    s.remoteness = s.f > 0 ? total(m) : -total(m);
    if (along == ALONG_R && goal.target == ENTROPY) { /* as in the survey, so that it too rises with density */
        s.f = -s.f;
        s.slope = -s.slope;
        s.varying = -s.varying;
    }
    /* A target that passes through zero is still only as good as the last digits of r and t. */
    s.tolerance = TOLERANCE * scale + (OVERREACH + MELTING_ROUNDING) * (fabs(m.d_t) + 3 * fabs(m.d_r));
    s.flaws = (is_stable(p) ? 0 : UNSTABLE) | (is_resolved(s.slope, scale) ? 0 : UNRESOLVED);
    s.r = problem->cursor.place.r;
    s.t = problem->cursor.place.t;
    s.x = along == ALONG_T ? s.t : s.r;
    s.solid = problem->cursor.place.solid;
    return s;
}

ROUTINE Path whole_path(Problem *problem, int along, Sample (*sample)(const Path *, double), double rises_from) {
    const Table *table = problem->cursor.table;
    Path path;
    memset(&path, 0, sizeof path);
    path.sample = sample;
    path.problem = problem;
    path.along = along;
    path.nodes = numbers(table, along == ALONG_T ? LN_T : LN_RHO_YE);
    path.count = along == ALONG_T ? table->T_count : table->rho_count;
    path.low = problem->low[along];
    path.high = problem->high[along];
    path.rises_from = problem->assumes_monotonic ? (size_t)rises_from : path.count;
    return path;
}

ROUTINE Sample on_line(const Path *path, double x) {
    Problem *problem = (Problem *)path->problem;
    move_cursor(&problem->cursor, path->along, x);
    return compare(problem, read_phase(&problem->cursor, problem->phase), problem->goal, path->along);
}

INLINE double melting_r(const Problem *problem, double t) { return 3 * (t - problem->cursor.mixture->melting); }

/* A phase's part of the isochore or isotherm through the place. The liquid ends where a lookup is sure to find it
 * liquid. */
ROUTINE Path phase_path(Problem *problem, int along, int phase) {
    const Table *table = problem->cursor.table;
    const Place *place = &problem->cursor.place;
    const int target = problem->goal.target;
    const double *survey = along == ALONG_T
                               ? numbers(table, ISOCHORES) + isochore_entry(table, target, (size_t)place->in_r.cell)
                               : numbers(table, ISOTHERMS) + isotherm_entry(table, target, (size_t)place->in_t.cell);
    survey += phase;
    Path path = whole_path(problem, along, on_line, survey[RISES_FROM]);
    path.continuous = 1;
    if (along == ALONG_T) {
        double t_m = melting_t(problem->cursor.mixture, place->r);
        if (phase == LIQUID) path.low = fmax(path.low, t_m + 2 * MELTING_ROUNDING);
        if (phase == SOLID) path.high = fmin(path.high, t_m);
    } else {
        if (problem->assumes_monotonic)
            path.falls_until = (size_t)fmax(0.0, (double)path.count - survey[STOPS_FALLING]);
        if (phase == LIQUID) path.high = fmin(path.high, melting_r(problem, place->t - 2 * MELTING_ROUNDING));
        if (phase == SOLID) path.low = fmax(path.low, melting_r(problem, place->t));
    }
    return path;
}

/* Take the highest root, even if it is unstable, to keep the contour continuous. */
ROUTINE Sample across_contour(const Path *path, double x) {
    Sample s = on_line(path, x);
    s.flaws = 0;
    return s;
}

/* The outer goal's residual at a point where the inner goal gave `kept`. */
ROUTINE Sample compare_outer(const Problem *problem, const Potential *p, int along, const Sample *kept) {
    Sample s = compare(problem, p, problem->outer, along);
    s.varying = s.f + problem->outer.value;
    s.mismatch = kept->found ? 0 : fabs(kept->f);
    if (meets_tolerance(&s)) s.remoteness = kept->remoteness;
    if (!is_resolved(kept->slope, accuracy_scale(problem->goal.target, p))) s.flaws |= UNRESOLVED;
    return s;
}

/* An isentrope, isenthalp or isobar in one phase. Where it leaves the phase or the table, the path follows the
 * boundary instead and reports a mismatch. */
ROUTINE Sample on_contour(const Path *path, double x) {
    Problem *problem = (Problem *)path->problem;
    const int along = path->along, across = along == ALONG_R ? ALONG_T : ALONG_R;
    move_cursor(&problem->cursor, along, x);
    Path inner = phase_path(problem, across, problem->phase);
    inner.low = fmin(inner.low, inner.high);
    inner.sample = across_contour;
    Sample kept = find_root(&inner, problem->last_inner + problem->last_slope * (x - problem->last_outer));
    if (kept.x != (across == ALONG_T ? problem->cursor.place.t : problem->cursor.place.r)) on_line(&inner, kept.x);

    const Potential *p = &problem->cursor.potential;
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
    const double outer_slope = slope_along(measure(problem->outer.target, p), across);
    if (along == ALONG_T && kept.x >= problem->high[ALONG_R] && kept.f < 0 && kept.slope > 0) {
        /* Along the dense edge h may fall with T. It does rise along the isobar, so that is continued past the edge.
         * In cold matter it rises by less than its rounding. Going twice as far keeps any root inside the table. */
        slope = -2 * pressure(p).d_t / kept.slope;
        s.f -= 2 * outer_slope * kept.f / kept.slope;
    }
    s.slope += outer_slope * slope;
    return s;
}

/* The melting line, with the solid fraction that meets the inner goal. */
ROUTINE Sample on_melting_line(const Path *path, double r) {
    Problem *problem = (Problem *)path->problem;
    move_cursor(&problem->cursor, ALONG_R, r);
    move_cursor(&problem->cursor, ALONG_T, melting_t(problem->cursor.mixture, r));
    Potential liquid = *read_phase(&problem->cursor, LIQUID), solid = *read_phase(&problem->cursor, SOLID);
    Measure in_liquid = measure(problem->goal.target, &liquid);
    double gap = total(in_liquid) - total(measure(problem->goal.target, &solid));
    double fraction = gap == 0 ? 0 : clamp(residual(in_liquid, problem->goal.value) / gap, 0, 1);
    Potential mixed = lever(&liquid, &solid, fraction);
    Sample kept = compare(problem, &mixed, problem->goal, ALONG_T);
    kept.found = is_root(&kept);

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
