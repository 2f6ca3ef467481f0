/* A slice of an axis table as polynomials in t, for an inversion, which reads it several times. */
#ifndef EOSTAB_AXIS_POLYNOMIALS_H
#define EOSTAB_AXIS_POLYNOMIALS_H

#include "surface.h"

/* A slice has a cell for each of three derivatives in r. For one point, a vector of four packs them side by side. */
#if LANES == 1 && STRIP == 4
typedef strip pack;
enum { PACKS = 1 };

INLINE pack packed(const Slice *slice, int n, int k) {
    const pack three = {slice->of[n][k], slice->of[n + 1][k], slice->of[n + 2][k], slice->of[n + 2][k]};
    return three;
}

INLINE real unpacked(pack packs[][3], int in_r, int in_t) { return packs[0][in_t][in_r]; }
#else
typedef real pack;
enum { PACKS = 3 };

INLINE pack packed(const Slice *slice, int n, int k) { return slice->of[n][k]; }
INLINE real unpacked(pack packs[][3], int in_r, int in_t) { return packs[in_r][in_t]; }
#endif

EOSTAB_DEFINE_POLYNOMIAL(fit_polynomials, read_polynomials, pack)

typedef struct {
    pack thermal[PACKS][CELL_SIZE];
    real background[CELL_SIZE];
    real background_cell; /* the last one read, since the background has finer cells; at first -1 */
} Polynomials;

INLINE void begin_polynomials(const Table *table, const AxisSlice *slice, const Span *in_t, Polynomials *of) {
    pack cell[CELL_SIZE];
    UNROLLED for (int n = 0; n < PACKS; n++) {
        UNROLLED for (int k = 0; k < CELL_SIZE; k++) cell[k] = packed(&slice->thermal, n, k);
        fit_polynomials(table->order, in_t, cell, of->thermal[n]);
    }
    UNROLLED for (int k = 0; k < CELL_SIZE; k++) of->background[k] = all(0);
    of->background_cell = all(-1);
}

/* The same as `finish_sharp`, but for rounding. */
INLINE void finish_from_polynomials(const Table *table, Polynomials *of, const Place *place, Potential *p) {
    const EvenAxis *axis = &table->background_axis;
    Span span = even_span(axis, place->t);
    if (any(differs(span.cell, of->background_cell))) {
        real cell[CELL_SIZE];
        const Index index = index_of(3.0 * span.cell);
        gather_cell(numbers(table, BACKGROUND), &index, cell);
        fit_polynomial(EOSTAB_BIQUINTIC, &span, cell, of->background);
        of->background_cell = span.cell;
    }
    /* The same fraction again, in a form that need not wait for the cell to be found. */
    span.fraction = (place->t - axis->first) * axis->inverse_step - of->background_cell;
    read_polynomial(&span, of->background, p->b);

    pack g[PACKS][3];
    UNROLLED for (int n = 0; n < PACKS; n++) read_polynomials(&place->in_t, of->thermal[n], g[n]);
    p->T = place->T;
    p->g = unpacked(g, 0, 0);
    p->g_t = unpacked(g, 0, 1);
    p->g_tt = unpacked(g, 0, 2);
    p->g_r = unpacked(g, 1, 0);
    p->g_rt = unpacked(g, 1, 1);
    p->g_rr = unpacked(g, 2, 0);
}

#endif
