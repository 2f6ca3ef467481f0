/* Finds the highest root of a function along a path through the table. It knows nothing of thermodynamics. */
#ifndef EOSTAB_ROOTS_H
#define EOSTAB_ROOTS_H

#include <math.h>
#include <stddef.h>

enum { NEWTON_PROBES = 6, REFINEMENTS = 100, HALVINGS = 44 };

typedef struct {
    double x, f, slope;
    double varying;   /* the part of f that changes along the path, roughly as an exponential of x */
    double tolerance; /* of f */
    double mismatch;  /* of a second condition that the path should keep; 0 if it does */
    double r, t, solid;
    int found;
} Sample;

typedef struct Path {
    Sample (*sample)(const struct Path *path, double x);
    void *problem;
    const double *nodes; /* f is smooth between them */
    size_t count;
    double low, high;
    size_t rises_from; /* a node */
    int continuous;    /* so that a change of sign proves a root */
} Path;

static int acceptable(const Sample *s) { return fabs(s->f) <= s->tolerance && s->mismatch == 0; }

static int closer(const Sample *a, const Sample *b) {
    return fabs(a->f) <= a->tolerance && fabs(b->f) <= b->tolerance && a->mismatch != b->mismatch
               ? a->mismatch < b->mismatch
               : fabs(a->f) < fabs(b->f);
}

static size_t cell_of(const Path *path, double x) {
    size_t cell = 0;
    for (size_t left = path->count - 1; left > 1; left -= left / 2) cell += path->nodes[cell + left / 2] <= x ? left / 2 : 0;
    return cell;
}

/* Newton's method inside a bracket, with bisection wherever that is not closing in. */
static Sample refine(const Path *path, Sample low, Sample high) {
    Sample best = closer(&low, &high) ? low : high;
    double x = low.f == high.f ? high.x : low.x + (high.x - low.x) * (low.f / (low.f - high.f));
    double step = high.x - low.x, earlier = step;
    for (int k = 0; k < REFINEMENTS && best.f != 0; k++) {
        Sample s = path->sample(path, x);
        if (closer(&s, &best)) best = s;
        if (fabs(s.f) <= 5e-16 * fabs(s.varying) || fabs(step) < 8e-15) break;
        *((s.f < 0) == (low.f < 0) ? &low : &high) = s;
        double next = fabs(s.f) < 0.5 * fabs(earlier * s.slope) ? x - s.f / s.slope : HUGE_VAL;
        if (next == x) break;
        if (!(low.x < next && next < high.x)) next = 0.5 * (low.x + high.x);
        earlier = step;
        step = next - x;
        x = next;
    }
    best.found = path->continuous || acceptable(&best);
    return best;
}

/* The nodes from `first` to `last` divide the range from `low` up, with the outer two moved to its ends. */
typedef struct {
    ptrdiff_t first, last;
    double low;
} Stops;

static Stops stops_between(const Path *path, double low, double high) {
    Stops stops;
    stops.first = (ptrdiff_t)cell_of(path, low);
    stops.last = (ptrdiff_t)cell_of(path, high) + 1;
    stops.low = low;
    return stops;
}

static Sample sample_stop(const Path *path, const Stops *stops, ptrdiff_t k) {
    return path->sample(path, k == stops->first ? stops->low : k == stops->last ? path->high : path->nodes[k]);
}

static double extrapolate(const Sample *s) {
    double wanted = s->varying - s->f;
    if (!(fabs(s->f) < 1e30 * s->slope)) return s->x;
    return s->x - (s->varying > 0 && wanted > 0 ? s->varying * (log(s->varying) - log(wanted)) : s->f) / s->slope;
}

/* The root where f rises, or else the nearer end. The guess only steers the choice of nodes to try: it is the same
 * cell in the end, and so the same result. */
static Sample search_rising(const Path *path, double low, double guess) {
    Stops stops = stops_between(path, low, path->high);
    ptrdiff_t below = stops.first - 1, above = stops.last + 1;
    Sample none = {0}, ends[2] = {none, none};
    for (int probe = 0; above - below > 1; probe++) {
        ptrdiff_t k = probe < NEWTON_PROBES ? (ptrdiff_t)cell_of(path, guess) : below + (above - below) / 2;
        k = k <= below ? below + 1 : k >= above ? above - 1 : k;
        Sample s = sample_stop(path, &stops, k);
        *(s.f <= 0 ? &below : &above) = k;
        ends[!(s.f <= 0)] = s;
        guess = extrapolate(&s);
    }
    return below < stops.first ? ends[1] : above > stops.last ? ends[0] : refine(path, ends[0], ends[1]);
}

static int crosses(const Sample *a, const Sample *b) { return (a->f <= 0) != (b->f <= 0); }

/* Follows a dip of |f| between two samples of one sign to its bottom, or until f changes sign. */
static Sample descend(const Path *path, Sample low, Sample high) {
    for (int k = 0; k < HALVINGS; k++) {
        Sample s = path->sample(path, 0.5 * (low.x + high.x));
        if (crosses(&s, &high)) return refine(path, s, high);
        *((s.slope > 0) == (s.f > 0) ? &high : &low) = s;
        /* Even the steeper side would need four times the width that is left. */
        double reach = 4 * (high.x - low.x) * fmax(fabs(low.slope), fabs(high.slope));
        if (k > 4 && fabs(s.f) > reach + s.tolerance) break;
    }
    return closer(&low, &high) ? low : high;
}

/* Goes down from `upper` to the path's low end, in `parts` steps a cell. */
static Sample scan(const Path *path, Sample upper, double low, int parts) {
    Stops stops = stops_between(path, low, upper.x);
    Sample best = upper;
    for (ptrdiff_t k = stops.last - 1; k >= stops.first; k--) {
        double bottom = k == stops.first ? low : path->nodes[k], width = upper.x - bottom;
        for (int part = parts - 1; part >= 0 && width > 0; part--) {
            Sample lower = path->sample(path, bottom + width * part / parts), inside = lower;
            double side = upper.f > 0 ? 1 : -1;
            if (crosses(&lower, &upper))
                inside = refine(path, lower, upper);
            else if (side * lower.slope < 0 && side * upper.slope > 0)
                inside = descend(path, lower, upper);
            if (inside.found) return inside;
            if (closer(&inside, &best))
                best = inside;
            else if (acceptable(&best))
                return best;
            upper = lower;
        }
    }
    return best;
}

/* The highest root, with `found` set, or else the sample that comes closest. */
static Sample find_root(const Path *path, double guess) {
    double rising = path->rises_from == 0 ? path->low : path->rises_from < path->count ? path->nodes[path->rises_from] : HUGE_VAL;
    rising = fmin(fmax(rising, path->low), path->high);
    Sample best = rising < path->high ? search_rising(path, rising, guess) : path->sample(path, rising);
    if (!best.found && rising > path->low && (best.x == rising || !acceptable(&best))) {
        Sample scanned = scan(path, best.x == rising ? best : path->sample(path, rising), path->low, 1);
        if (scanned.found || closer(&scanned, &best)) best = scanned;
    }
    best.found |= acceptable(&best);
    return best;
}

#endif
