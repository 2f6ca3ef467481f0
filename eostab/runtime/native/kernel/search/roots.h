/* Finds the highest root of a function along a path through the table. It knows nothing of thermodynamics. */
#ifndef EOSTAB_SEARCH_ROOTS_H
#define EOSTAB_SEARCH_ROOTS_H

#include "../compiler.h"

enum {
    NEWTON_PROBES = 6, /* nodes chosen by Newton's method, before bisection takes over */
    REFINEMENTS = 100, /* twice the halvings that take a cell down to one double */
    HALVINGS = 44,     /* take a cell down to 1e-14 */
    FINE_STEPS = 80    /* over five cells: enough to see each ripple of a quintic */
};

typedef struct {
    double x, f, slope;
    double varying;    /* the part of f that changes along the path, roughly as an exponential of x */
    double tolerance;  /* of f */
    double mismatch;   /* of a second condition that the path should keep; 0 if it does */
    double remoteness; /* breaks ties when the target is so far off that f rounds to the same number */
    double r, t, solid;
    int flaws; /* of two roots, the one with the lower number here is preferred */
    int found;
} Sample;

typedef struct Path {
    Sample (*sample)(const struct Path *path, double x);
    void *problem;
    int along;           /* for `sample` */
    const double *nodes; /* f is smooth between them */
    size_t count;
    double low, high;
    size_t rises_from, falls_until; /* nodes, above and below which f is known to be monotonic */
    int continuous;                 /* so that a change of sign proves a root */
} Path;

INLINE Sample blank_sample(void) {
    Sample s;
    memset(&s, 0, sizeof s);
    return s;
}

INLINE int meets_tolerance(const Sample *s) { return fabs(s->f) <= s->tolerance; }
INLINE int is_root(const Sample *s) { return meets_tolerance(s) && s->mismatch == 0; }

INLINE int is_closer(const Sample *a, const Sample *b) {
    if (meets_tolerance(a) && meets_tolerance(b) && (a->mismatch > 0 || b->mismatch > 0))
        return a->mismatch != b->mismatch ? a->mismatch < b->mismatch : a->remoteness < b->remoteness;
    return fabs(a->f) != fabs(b->f) ? fabs(a->f) < fabs(b->f) : a->remoteness < b->remoteness;
}

INLINE int is_final(const Sample *s) { return s->found && !s->flaws; }

/* Samples are offered from the top of the path down, so of two equal roots the higher stays. */
INLINE void keep_better(Sample *best, const Sample *s) {
    if (s->found ? !best->found || s->flaws < best->flaws : !best->found && is_closer(s, best)) *best = *s;
}

INLINE size_t cell_of(const Path *path, double x) {
    size_t cell = 0;
    for (size_t left = path->count - 1; left > 1; left -= left / 2)
        cell += path->nodes[cell + left / 2] <= x ? left / 2 : 0;
    return cell;
}

/* Newton's method inside a bracket, with bisection wherever that is not closing in. */
ROUTINE Sample refine(const Path *path, Sample low, Sample high) {
    Sample best = is_closer(&low, &high) ? low : high;
    double x = low.f == high.f ? high.x : low.x + (high.x - low.x) * (low.f / (low.f - high.f));
    double step = high.x - low.x, earlier = step;
    x = fmin(fmax(x, low.x), high.x);
    for (int k = 0; k < REFINEMENTS && best.f != 0; k++) {
        Sample s = path->sample(path, x);
        if (is_closer(&s, &best)) best = s;
        /* Stop at the rounding of f, or at a step of one or two doubles. */
        if (fabs(s.f) <= 5e-16 * fabs(s.varying) || fabs(step) < 8e-15) break;
        *((s.f < 0) == (low.f < 0) ? &low : &high) = s;
        double next = fabs(s.f) < 0.5 * fabs(earlier * s.slope) ? x - s.f / s.slope : HUGE_VAL;
        if (next == x) break;
        if (!(low.x < next && next < high.x)) next = 0.5 * (low.x + high.x);
        earlier = step;
        step = next - x;
        x = next;
    }
    best.found = path->continuous || is_root(&best);
    return best;
}

ROUTINE double extrapolate(const Sample *s) {
    double wanted = s->varying - s->f;
    if (!(fabs(s->f) < 1e30 * fabs(s->slope))) return s->x;
    return s->x - (s->varying > 0 && wanted > 0 ? s->varying * log(s->varying / wanted) : s->f) / s->slope;
}

/* The root in a range where f rises (sign 1) or falls (-1), or else the nearer end. The guess only steers the choice
 * of nodes to try: it is the same cell in the end, and so the same result. */
ROUTINE Sample search_monotonic(const Path *path, double low, double high, double sign, double guess) {
    const ptrdiff_t first = (ptrdiff_t)cell_of(path, low), last = (ptrdiff_t)cell_of(path, high) + 1;
    ptrdiff_t below = first - 1, above = last + 1;
    Sample ends[2] = {blank_sample(), blank_sample()};
    for (int probe = 0; above - below > 1; probe++) {
        ptrdiff_t k = probe < NEWTON_PROBES ? (ptrdiff_t)cell_of(path, guess) : below + (above - below) / 2;
        k = k <= below ? below + 1 : k >= above ? above - 1 : k;
        Sample s = path->sample(path, k == first ? low : k == last ? high : path->nodes[k]);
        int is_above = !(sign * s.f <= 0);
        *(is_above ? &above : &below) = k;
        ends[is_above] = s;
        guess = extrapolate(&s);
    }
    return below < first ? ends[1] : above > last ? ends[0] : refine(path, ends[0], ends[1]);
}

INLINE int brackets(const Sample *a, const Sample *b) { return (a->f <= 0) != (b->f <= 0); }

/* Follows a dip of |f| between two samples of one sign to its bottom, or until f changes sign. */
ROUTINE Sample follow_minimum(const Path *path, Sample low, Sample high) {
    for (int k = 0; k < HALVINGS; k++) {
        Sample s = path->sample(path, 0.5 * (low.x + high.x));
        if (brackets(&s, &high)) { /* there is a root on each side, and at a spinodal only one of them is stable */
            Sample upper = refine(path, s, high);
            if (is_final(&upper)) return upper;
            const Sample lower = refine(path, low, s);
            keep_better(&upper, &lower);
            return upper;
        }
        *((s.slope > 0) == (s.f > 0) ? &high : &low) = s;
        /* Give up once f could not reach zero even at four times its steepest slope. */
        double reach = 4 * (high.x - low.x) * fmax(fabs(low.slope), fabs(high.slope));
        if (k > 4 && fabs(s.f) > reach + s.tolerance) break;
    }
    return is_closer(&low, &high) ? low : high;
}

ROUTINE void keep_root_or_nearest(Sample *best, Sample s) {
    s.found |= is_root(&s);
    keep_better(best, &s);
}

/* Whether f is near enough to zero between two samples, and far enough from a straight line, to hide two roots. */
INLINE int may_hide_roots(const Sample *lower, const Sample *upper) {
    const double reach = (upper->x - lower->x) * fmax(fabs(lower->slope), fabs(upper->slope));
    return reach > 2 * fmax(fabs(upper->f - lower->f), fmin(fabs(lower->f), fabs(upper->f)));
}

/* Goes down from `upper` to `low`, a cell at a time, or down to an eighth of one. */
ROUTINE void scan(const Path *path, Sample upper, double low, Sample *best) {
    Sample nearest = upper;
    for (ptrdiff_t k = (ptrdiff_t)cell_of(path, upper.x); upper.x > low && !is_final(best); k--) {
        double x = k > 0 ? fmax(path->nodes[k], low) : low, side = upper.f > 0 ? 1 : -1;
        if (x >= upper.x) continue;
        Sample lower = path->sample(path, x);
        const double least_step = fmax((path->nodes[k + 1] - path->nodes[k]) / 8, 1e-9);
        while (upper.x - lower.x > least_step && may_hide_roots(&lower, &upper))
            lower = path->sample(path, 0.5 * (lower.x + upper.x));
        k += lower.x > x; /* the rest of this cell is still to come */
        Sample inside = lower;
        if (brackets(&lower, &upper))
            inside = refine(path, lower, upper);
        else if (side * lower.slope < 0 && side * upper.slope > 0)
            inside = follow_minimum(path, lower, upper);
        if (inside.found || is_closer(&inside, &nearest)) keep_better(best, &inside);
        /* A sample that only touches zero counts as a root, unless a sound one lies next to it. */
        if (inside.found ? inside.flaws : !is_closer(&inside, &nearest)) keep_root_or_nearest(best, nearest);
        nearest = inside;
        upper = lower;
    }
    keep_root_or_nearest(best, nearest);
}

INLINE double node_within(const Path *path, size_t node, double low, double high) {
    return node == 0 ? low : node >= path->count - 1 ? high : fmin(fmax(path->nodes[node], low), high);
}

/* Near a flat turning point, the interpolant's own ripples can hide a pair of roots inside one cell. */
ROUTINE void scan_finely(const Path *path, Sample *best) {
    double nodes[FINE_STEPS + 1];
    size_t cell = cell_of(path, best->x);
    double low = node_within(path, cell < 2 ? 0 : cell - 2, path->low, path->high);
    double high = node_within(path, cell + 3, path->low, path->high);
    Path fine = *path;
    for (int k = 0; k <= FINE_STEPS; k++) nodes[k] = low + (high - low) * k / (double)FINE_STEPS;
    fine.nodes = nodes;
    fine.count = FINE_STEPS + 1;
    scan(&fine, path->sample(path, high), low, best);
}

/* The highest root, with `found` set, or else the sample that comes closest. */
ROUTINE Sample find_root(const Path *path, double guess) {
    double rising = node_within(path, path->rises_from, path->low, path->high);
    double falling = node_within(path, path->falls_until, path->low, rising);
    Sample best =
        rising < path->high ? search_monotonic(path, rising, path->high, 1, guess) : path->sample(path, rising);
    if (!best.found && best.slope < 0) rising = path->high; /* f does not rise after all */
    if (best.x > rising) best.found |= is_root(&best);
    if (!is_final(&best) && falling < rising)
        scan(path, best.x == rising ? best : path->sample(path, rising), falling, &best);
    if (!is_final(&best) && falling > path->low)
        keep_root_or_nearest(&best, search_monotonic(path, path->low, falling, -1, guess));
    best.found |= is_root(&best);
    if (!best.found && path->continuous && path->low < best.x && best.x < path->high) scan_finely(path, &best);
    return best;
}

#endif
