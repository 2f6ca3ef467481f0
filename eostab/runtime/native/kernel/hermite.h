/* Hermite interpolation along one axis: finding the cell, and weighting the numbers at its two ends. */
#ifndef EOSTAB_HERMITE_H
#define EOSTAB_HERMITE_H

#include "vectors.h"

/* A position on an axis. The fraction may pass 0 or 1 by rounding at the ends of the axis. */
typedef struct {
    real cell, fraction, width, inverse_width;
} Span;

INLINE Span even_span(const EvenAxis *axis, real x) {
    real position = (x - axis->first) * axis->inverse_step;
    Span span;
    span.cell = whole_part(clamp(position, 0, axis->last_cell));
    span.fraction = position - span.cell;
    span.width = all(axis->step);
    span.inverse_width = all(axis->inverse_step);
    return span;
}

INLINE Span T_span(const Table *table, real t) {
    real bucket[2], ends[2], last = all((double)table->T_count - 2);
    Index index = index_of(2.0 * even_span(&table->bucket_axis, t).cell);
    gather_pair(numbers(table, T_BUCKETS), &index, bucket);
    Span span;
    span.cell = bucket[0];
    mask further = at_most(bucket[1], t);
    do { /* once, unless the axis has a cell narrower than a bucket */
        span.cell = span.cell + one_if(further);
        index = index_of(span.cell);
        gather_pair(numbers(table, LN_T), &index, ends);
        further = at_most(ends[1], t) & less(span.cell, last);
    } while (any(further));
    span.width = ends[1] - ends[0];
    span.inverse_width = 1.0 / span.width;
    span.fraction = (t - ends[0]) * span.inverse_width;
    return span;
}

/* A cell holds six numbers: f, f' and f'' at its start, then at its end. The end value is always given as its rise
 * over the start value. Weighting the two values themselves would leave a noise of eps f/h^2 in f''. */
enum { START, START_SLOPE, START_CURVE, RISE, END_SLOPE, END_CURVE, CELL_SIZE };

/* For the value and two derivatives, the weight of each number but START. */
typedef struct {
    real of[3][CELL_SIZE];
} Weights;

INLINE Weights quintic_weights(const Span *span) {
    real u = span->fraction, v = 1.0 - u, uv = u * v, uu = u * u, vv = v * v;
    real h = span->width, inverse = span->inverse_width, half = 0.5 * h * uv;
    Weights w;
    w.of[0][RISE] = uu * u * (1.0 + 3.0 * v + 6.0 * vv);
    w.of[0][START_SLOPE] = h * uv * vv * (1.0 + 3.0 * u);
    w.of[0][END_SLOPE] = h * uv * uu * (-1.0 - 3.0 * v);
    w.of[0][START_CURVE] = half * (h * uv) * v;
    w.of[0][END_CURVE] = half * (h * uv) * u;
    w.of[1][RISE] = 30.0 * inverse * uv * uv;
    w.of[1][START_SLOPE] = vv * (1.0 - 3.0 * u) * (1.0 + 5.0 * u);
    w.of[1][END_SLOPE] = uu * (1.0 - 3.0 * v) * (1.0 + 5.0 * v);
    w.of[1][START_CURVE] = half * v * (2.0 - 5.0 * u);
    w.of[1][END_CURVE] = half * u * (5.0 * v - 2.0);
    w.of[2][RISE] = 12.0 * inverse * uv * (5.0 * inverse) * (v - u);
    w.of[2][START_SLOPE] = 12.0 * inverse * uv * (5.0 * u - 3.0);
    w.of[2][END_SLOPE] = 12.0 * inverse * uv * (3.0 - 5.0 * v);
    w.of[2][START_CURVE] = v * (1.0 - 8.0 * u + 10.0 * uu);
    w.of[2][END_CURVE] = u * (1.0 - 8.0 * v + 10.0 * vv);
    return w;
}

INLINE Weights cubic_weights(const Span *span) {
    real u = span->fraction, v = 1.0 - u, uv = u * v, h = span->width, inverse = span->inverse_width;
    Weights w;
    w.of[0][RISE] = u * u * (1.0 + 2.0 * v);
    w.of[0][START_SLOPE] = h * uv * v;
    w.of[0][END_SLOPE] = h * uv * -u;
    w.of[1][RISE] = 6.0 * inverse * uv;
    w.of[1][START_SLOPE] = v * (1.0 - 3.0 * u);
    w.of[1][END_SLOPE] = u * (1.0 - 3.0 * v);
    w.of[2][RISE] = 6.0 * inverse * inverse * (v - u);
    w.of[2][START_SLOPE] = inverse * (6.0 * u - 4.0);
    w.of[2][END_SLOPE] = inverse * (4.0 - 6.0 * v);
    UNROLLED for (int d = 0; d < 3; d++) w.of[d][START_CURVE] = w.of[d][END_CURVE] = all(0);
    return w;
}

INLINE Weights table_weights(const Table *table, const Span *span) {
    return table->order == EOSTAB_BIQUINTIC ? quintic_weights(span) : cubic_weights(span);
}

/* Only a species table with neutrons is read further below the start of its density axis than this, in cells. */
static const double BELOW_AXIS = -1e-6;

/* Weights along r. Below the axis they continue a function as a straight line, which is right for an ideal gas. */
INLINE Weights density_weights(int order, const Span *span) {
    mask below = less(span->fraction, all(BELOW_AXIS));
    Span inside = *span;
    inside.fraction = pick(below, all(0), span->fraction);
    Weights w = order == EOSTAB_BIQUINTIC ? quintic_weights(&inside) : cubic_weights(&inside);
    if (any(below)) {
        w.of[0][START_SLOPE] = pick(below, span->fraction * span->width, w.of[0][START_SLOPE]);
        UNROLLED for (int k = START_SLOPE; k < CELL_SIZE; k++) w.of[2][k] = pick(below, all(0), w.of[2][k]);
    }
    return w;
}

/* Makes the first derivative a cubic through the stored slopes and curvatures, so that it does not depend on the rise.
 * That is for a function which may change across a cell by less than its own rounding. */
INLINE void weigh_slopes_alone(const Span *span, Weights *w) {
    Span inside = *span;
    inside.fraction = greater(span->fraction, all(0));
    const Weights cubic = cubic_weights(&inside);
    w->of[1][RISE] = all(0);
    w->of[1][START_SLOPE] = 1.0 - cubic.of[0][RISE];
    w->of[1][END_SLOPE] = cubic.of[0][RISE];
    w->of[1][START_CURVE] = cubic.of[0][START_SLOPE];
    w->of[1][END_CURVE] = cubic.of[0][END_SLOPE];
}

/* A macro, since the cell may hold reals or strips. */
#define EOSTAB_CHANGE(w, cell)                                                                                         \
    ((w)[RISE] * (cell)[RISE] + ((w)[START_SLOPE] * (cell)[START_SLOPE] + (w)[END_SLOPE] * (cell)[END_SLOPE]) +        \
     ((w)[START_CURVE] * (cell)[START_CURVE] + (w)[END_CURVE] * (cell)[END_CURVE]))
#define EOSTAB_HERMITE(w, derivative, cell)                                                                            \
    ((derivative) == 0 ? (cell)[START] + EOSTAB_CHANGE(w, cell) : EOSTAB_CHANGE(w, cell))

INLINE real interpolate(const Weights *weights, int derivative, const real *cell) {
    return EOSTAB_HERMITE(weights->of[derivative], derivative, cell);
}

INLINE void gather_cell(const double *base, const Index *index, real *cell) {
    gather(base, index, CELL_SIZE, cell);
    cell[RISE] = cell[RISE] - cell[START];
}

/* A cell as a polynomial, which is much cheaper than weights to read a second time.
 * With u the fraction and x = u h, it is of[0] + x of[1] + x^2 (of[2] + u of[3] + u^2 of[4] + u^3 of[5]).
 *
 * `fit` takes the parabola at the start of the cell off its end first, so that what it then combines is small.
 * `read` gives the value and two derivatives. They are a macro, since a cell may hold reals or strips. */
#define EOSTAB_DEFINE_POLYNOMIAL(fit, read, type)                                                                      \
    INLINE void fit(int order, const Span *span, const type *cell, type *of) {                                         \
        const type mean = (cell[RISE] * span->inverse_width - cell[START_SLOPE]) * span->inverse_width;                \
        const type turn = (cell[END_SLOPE] - cell[START_SLOPE]) * span->inverse_width;                                 \
        of[0] = cell[START];                                                                                           \
        of[1] = cell[START_SLOPE];                                                                                     \
        if (order == EOSTAB_BIQUINTIC) {                                                                               \
            of[2] = 0.5 * cell[START_CURVE];                                                                           \
            const type value = mean - of[2], slope = (turn - cell[START_CURVE]) - 3.0 * value;                         \
            of[5] = (0.5 * cell[END_CURVE] - of[2]) - 3.0 * (value + slope);                                           \
            of[4] = slope - (of[5] + of[5]);                                                                           \
            of[3] = (value - slope) + of[5];                                                                           \
        } else {                                                                                                       \
            of[3] = turn - (mean + mean);                                                                              \
            of[2] = mean - of[3];                                                                                      \
            of[4] = of[5] = 0.0 * mean;                                                                                \
        }                                                                                                              \
    }                                                                                                                  \
    INLINE void read(const Span *span, const type *of, type *derivatives) {                                            \
        const real u = span->fraction, x = u * span->width;                                                            \
        const type third = u * of[3], fourth = (u * u) * of[4], fifth = (u * u * u) * of[5], curve = of[2] + of[2];    \
        derivatives[0] = of[0] + x * (of[1] + x * ((of[2] + third) + (fourth + fifth)));                               \
        derivatives[1] = of[1] + x * ((curve + 3.0 * third) + (4.0 * fourth + 5.0 * fifth));                           \
        derivatives[2] = (curve + 6.0 * third) + (12.0 * fourth + 20.0 * fifth);                                       \
    }

EOSTAB_DEFINE_POLYNOMIAL(fit_polynomial, read_polynomial, real)

INLINE real third_derivative(const Span *span, const real *of) {
    return 6.0 * span->inverse_width * (of[3] + span->fraction * (4.0 * of[4] + 10.0 * span->fraction * of[5]));
}

/* The value and two derivatives of a one-dimensional table, which is quintic for both orders. */
INLINE void interpolate_curve(const double *base, const Index *index, const Span *span, real *derivatives) {
    Weights weights = quintic_weights(span);
    real cell[CELL_SIZE];
    gather_cell(base, index, cell);
    UNROLLED for (int d = 0; d < 3; d++) derivatives[d] = interpolate(&weights, d, cell);
}

/* The numbers of a two-dimensional cell at one of its two densities: two neighbouring nodes. */
enum { ROW_SIZE = 2 * NODE_SIZE };

/* A surface along an isochore, through one T cell: for each derivative in r, a cell along t. */
typedef struct {
    real of[3][CELL_SIZE];
} Slice;

#if LANES == 1 && STRIP == 4
/* Interpolates a surface in r, for the first `derivatives` derivatives. One strip holds the three numbers that a node
 * has for each derivative in r. That of the second node starts one number early, so as not to read past the array. */
INLINE void slice_surface(const double *base, const Index *index, size_t row_stride, size_t node_stride,
                          const Weights *in_r, int derivatives, Slice *slice) {
    strip ends[2][CELL_SIZE], at[2];
    UNROLLED for (int m = 0; m < CELL_SIZE; m++) {
        const double *node = base + index->at[0] + (size_t)(m / 3) * row_stride + 3 * (m % 3);
        const strip start_value = {0, node[0], 0, 0};
        ends[0][m] = load_strip(node);
        ends[1][m] = load_strip(node + node_stride - 1) - start_value;
    }
    UNROLLED for (int end = 0; end < 2; end++) ends[end][RISE] = ends[end][RISE] - ends[end][START];
    UNROLLED for (int d = 0; d < derivatives; d++) {
        UNROLLED for (int end = 0; end < 2; end++) at[end] = EOSTAB_HERMITE(in_r->of[d], d, ends[end]);
        UNROLLED for (int k = 0; k < CELL_SIZE; k++) slice->of[d][k] = at[k / 3][k % 3 + k / 3];
    }
}
#else
/* Interpolates a surface in r, for the first `derivatives` derivatives. */
INLINE void slice_surface(const double *base, const Index *index, size_t row_stride, size_t node_stride,
                          const Weights *in_r, int derivatives, Slice *slice) {
    real rows[2][ROW_SIZE];
    UNROLLED for (size_t side = 0; side < 2; side++) {
        const double *row = base + side * row_stride;
        if (node_stride == NODE_SIZE) {
            gather(row, index, ROW_SIZE, rows[side]);
        } else { /* numbers come in pairs, so each node is read with one of its neighbour's */
            gather(row + node_stride - 1, index, NODE_SIZE + 1, rows[side] + NODE_SIZE - 1);
            gather(row, index, NODE_SIZE - 1, rows[side]);
            real last[2];
            gather_pair(row + NODE_SIZE - 1, index, last);
            rows[side][NODE_SIZE - 1] = last[0];
        }
    }
    UNROLLED for (int k = 0; k < CELL_SIZE; k++) {
        real cell[CELL_SIZE];
        UNROLLED for (int m = 0; m < CELL_SIZE; m++) {
            const real *at_start = &rows[m / 3][3 * (m % 3) + k % 3];
            cell[m] = k < RISE ? at_start[0] : k == RISE ? at_start[NODE_SIZE] - at_start[0] : at_start[NODE_SIZE];
        }
        cell[RISE] = cell[RISE] - cell[START];
        UNROLLED for (int d = 0; d < derivatives; d++) slice->of[d][k] = interpolate(in_r, d, cell);
    }
}
#endif

/* Starts to fetch the two rows of each lane's cell. */
INLINE void prefetch_cell(const double *base, const Index *index, size_t row_stride) {
    UNROLLED EACH_LANE(lane) {
        UNROLLED for (size_t side = 0; side < 2; side++) {
            const double *start = base + index->at[lane] + side * row_stride;
            UNROLLED for (int k = 0; k < ROW_SIZE; k += CACHE_LINE) PREFETCH(start + k);
            PREFETCH(start + ROW_SIZE - 1);
        }
    }
}

#endif
