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

INLINE Span T_span(const eostab_table *table, real t) {
    real bucket[2], ends[2], last = all((double)table->data.T_count - 2);
    Index index = index_of(2.0 * even_span(&table->bucket_axis, t).cell);
    gather_pair(table->buckets, &index, bucket);
    Span span;
    span.cell = bucket[0];
    mask further = at_most(bucket[1], t);
    do { /* once, unless the axis has a cell narrower than a bucket */
        span.cell = span.cell + one_if(further);
        index = index_of(span.cell);
        gather_pair(table->data.ln_T, &index, ends);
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

INLINE Weights table_weights(const eostab_table *table, const Span *span) {
    return table->order == EOSTAB_BIQUINTIC ? quintic_weights(span) : cubic_weights(span);
}

INLINE real interpolate(const Weights *weights, int derivative, const real *cell) {
    const real *w = weights->of[derivative];
    real change = w[RISE] * cell[RISE] + (w[START_SLOPE] * cell[START_SLOPE] + w[END_SLOPE] * cell[END_SLOPE]) +
                  (w[START_CURVE] * cell[START_CURVE] + w[END_CURVE] * cell[END_CURVE]);
    return derivative == 0 ? cell[START] + change : change;
}

INLINE void gather_cell(const double *base, const Index *index, real *cell) {
    gather(base, index, CELL_SIZE, cell);
    cell[RISE] = cell[RISE] - cell[START];
}

/* The value and two derivatives of a one-dimensional table, which is quintic for both orders. */
INLINE void interpolate_curve(const double *base, const Index *index, const Span *span, real *derivatives) {
    Weights weights = quintic_weights(span);
    real cell[CELL_SIZE];
    gather_cell(base, index, cell);
    UNROLLED for (int d = 0; d < 3; d++) derivatives[d] = interpolate(&weights, d, cell);
}

#endif
