/* The interpolation at a single point, with AVX2. The lanes hold different numbers of that one point, and not different
 * points. Three of them serve the thermal surface, and the fourth the cold curve and then the background. */
#include "internal.h"

#ifdef HAVE_X86_VECTORS
#define LANES 4
#include "hermite.h"

INLINE real with_fourth(real three, real fourth) { return _mm256_blend_pd(three, fourth, 8); }
INLINE real load_three(const double *from) { return _mm256_maskload_pd(from, _mm256_setr_epi64x(-1, -1, -1, 0)); }
INLINE real first_only(double x) { return _mm256_setr_pd(x, 0, 0, 0); }

INLINE void transpose(const real *rows, real fourth, real *columns) {
    real low01 = _mm256_unpacklo_pd(rows[0], rows[1]), high01 = _mm256_unpackhi_pd(rows[0], rows[1]);
    real low23 = _mm256_unpacklo_pd(rows[2], fourth), high23 = _mm256_unpackhi_pd(rows[2], fourth);
    columns[0] = _mm256_permute2f128_pd(low01, low23, 0x20);
    columns[1] = _mm256_permute2f128_pd(high01, high23, 0x20);
    columns[2] = _mm256_permute2f128_pd(low01, low23, 0x31);
}

INLINE Weights shared_weights(int order, const PointSpan *three, const PointSpan *fourth) {
    Span span;
    span.cell = all(0);
    span.fraction = with_fourth(all(three->fraction), all(fourth->fraction));
    span.width = with_fourth(all(three->width), all(fourth->width));
    span.inverse_width = with_fourth(all(three->inverse_width), all(fourth->inverse_width));
    Weights weights = quintic_weights(&span);
    if (order == EOSTAB_BIQUINTIC) return weights;
    Weights cubic = cubic_weights(&span);
    UNROLLED for (int d = 0; d < 3; d++) UNROLLED for (int k = START_SLOPE; k < CELL_SIZE; k++)
        weights.of[d][k] = with_fourth(cubic.of[d][k], weights.of[d][k]);
    return weights;
}

INSTRUCTIONS void eostab_interpolate_avx2(int order, const PointCells *cells, double *cold, double results[3][4]) {
    real start[CELL_SIZE], end[CELL_SIZE], at_start[3], at_end[3], along_t[CELL_SIZE];
    UNROLLED for (int k = 0; k < CELL_SIZE; k++) {
        const double *node = cells->thermal + (size_t)(k / 3) * cells->row_stride + 3 * (k % 3);
        start[k] = with_fourth(load(node), all(cells->cold[k]));
        end[k] = load_three(node + NODE_SIZE) - first_only(node[0]);
    }
    start[RISE] = start[RISE] - start[START];
    end[RISE] = end[RISE] - end[START];
    Weights in_r = shared_weights(order, &cells->in_r, &cells->in_r);
    UNROLLED for (int d = 0; d < 3; d++) {
        at_start[d] = interpolate(&in_r, d, start);
        at_end[d] = interpolate(&in_r, d, end);
        cold[d] = at_start[d][3];
    }
    transpose(at_start, load(cells->background), along_t);
    transpose(at_end, load_three(cells->background + RISE) - first_only(cells->background[START]), along_t + RISE);
    Weights in_t = shared_weights(order, &cells->in_t, &cells->in_background);
    UNROLLED for (int d = 0; d < 3; d++) store(results[d], interpolate(&in_t, d, along_t));
}
#endif
