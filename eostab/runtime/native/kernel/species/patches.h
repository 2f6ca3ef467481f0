/* Reads the polynomials that kernel/patches.c has made of a species table's nodes.
 *
 * A curve has 8 coefficients in each cell of its axis. A surface has a patch of 8 x 8: a polynomial in t for each power
 * of r. Vectors run along the coefficients, and the nuclides of one cell lie side by side. */
#ifndef EOSTAB_SPECIES_PATCHES_H
#define EOSTAB_SPECIES_PATCHES_H

#include "jet.h"
#include "quad.h"

/* A cell of an axis, and the distance from the origin of its polynomial. */
typedef struct {
    size_t cell;
    double offset;
} Spot;

/* Past the first and last cells, their polynomials go on. */
INLINE Spot spot_between(const EvenAxis *axis, double first_cell, double last_cell, double x) {
    const int64_t cell = (int64_t)clamp((x - axis->first) * axis->inverse_step, first_cell, last_cell);
    const Spot spot = {(size_t)cell, x - cell_centre(axis, (double)cell)};
    return spot;
}

INLINE Spot spot_on(const EvenAxis *axis, double x) { return spot_between(axis, 0, axis->last_cell, x); }

/* A weighted sum of nuclides: term k is scale * weight[k * stride] grams of nuclide[k]. */
typedef struct {
    const double *weight;
    const int32_t *nuclide;
    size_t count, stride;
    double scale;
    uint64_t negligible; /* the bits of a weight under which rounding would drop a term anyway */
} Terms;

/* Sums a cell's coefficients, of which each nuclide has `quads` times four. The scale is left to the caller. */
INLINE void sum_terms(const Terms *terms, const double *cell, const int quads, Quad *sum) {
    UNROLLED for (int q = 0; q < quads; q++) sum[q] = four_of(0);
    const double *weight = terms->weight;
    for (size_t k = 0; k < terms->count; k++, weight += terms->stride) {
        if (to_bits(*weight) < terms->negligible) continue;
        const double *own = cell + (size_t)terms->nuclide[k] * (size_t)(quads * QUAD);
        UNROLLED for (int q = 0; q < quads; q++) sum[q] = multiply_add(four_of(*weight), load_quad(own + q * QUAD), sum[q]);
    }
}

/* The powers 0 to 7 of an offset, and three derivatives of each. */
typedef struct {
    Quad low[4], high[4];
} Powers;

INLINE Powers powers_of(double offset) {
    const Quad u = four_of(offset), u2 = quad_product(u, u);
    const Quad w = quad_product(multiply_add(u, quad_of(0, 1, 0, 1), quad_of(1, 0, 1, 0)),
                                multiply_add(u2, quad_of(0, 0, 1, 1), quad_of(1, 1, 0, 0)));
    const Quad w2 = quad_product(w, u2);
    const Powers p = {{w, multiply_add(u2, quad_of(0, 0, 0, 3), multiply_add(u, quad_of(0, 0, 2, 0), quad_of(0, 1, 0, 0))),
                       multiply_add(u, quad_of(0, 0, 0, 6), quad_of(0, 0, 2, 0)), quad_of(0, 0, 0, 6)},
                      {quad_product(w2, u2), quad_product(w2, quad_product(u, quad_of(4, 5, 6, 7))),
                       quad_product(w2, quad_of(12, 20, 30, 42)),
                       quad_product(w, quad_product(u, quad_of(24, 60, 120, 210)))}};
    return p;
}

/* A derivative of a polynomial, as four numbers that are still to be added up. */
INLINE Quad dot(const double *coefficients, const Powers *p, int derivative) {
    return multiply_add(load_quad(coefficients + QUAD), p->high[derivative],
                        quad_product(load_quad(coefficients), p->low[derivative]));
}

/* A polynomial's value and three derivatives. */
INLINE Quad curve_at(const double *coefficients, double offset) {
    const Powers p = powers_of(offset);
    return totals(dot(coefficients, &p, 0), dot(coefficients, &p, 1), dot(coefficients, &p, 2), dot(coefficients, &p, 3));
}

/* The ions' energy at T = 0 in the liquid, with its derivatives in r. */
INLINE Quad ions_cold(const Table *table, const Terms *terms, double r) {
    const Spot spot = spot_on(&table->ions.cold_axis, r);
    double coefficients[ORDER];
    Quad sum[ORDER / QUAD];
    sum_terms(terms, numbers(table, ION_COLD) + spot.cell * table->ions.surface_count * ORDER, ORDER / QUAD, sum);
    UNROLLED for (int q = 0; q < ORDER / QUAD; q++) store_quad(coefficients + q * QUAD, sum[q]);
    return quad_product(four_of(terms->scale), curve_at(coefficients, spot.offset));
}

/* A patch along an isochore: the polynomials in t of a function and of its first two derivatives in r. */
typedef struct {
    double of[3][ORDER];
} Section;

/* Horner's rule in r. */
INLINE void collapse(const Quad *patch, double offset, double scale, Section *section) {
    const Quad v = four_of(offset);
    UNROLLED for (int half = 0; half < 2; half++) {
        Quad f = patch[2 * (ORDER - 1) + half], slope = f, half_curve = f;
        UNROLLED for (int k = ORDER - 2; k >= 0; k--) {
            if (k < ORDER - 3) half_curve = multiply_add(half_curve, v, slope);
            if (k < ORDER - 2) slope = multiply_add(slope, v, f);
            f = multiply_add(f, v, patch[2 * k + half]);
        }
        store_quad(section->of[0] + half * QUAD, quad_product(four_of(scale), f));
        store_quad(section->of[1] + half * QUAD, quad_product(four_of(scale), slope));
        store_quad(section->of[2] + half * QUAD, quad_product(four_of(2 * scale), half_curve));
    }
}

/* The electrons' patch in a cell of r and a cell of t. */
INLINE void section_of_electrons(const Table *table, Spot in_r, size_t column, double ye, Section *section) {
    const double *from = numbers(table, ELECTRON_PATCHES) + (in_r.cell * table->ions.electron_columns + column) * PATCH;
    Quad patch[PATCH / QUAD];
    UNROLLED for (int q = 0; q < PATCH / QUAD; q++) patch[q] = load_quad(from + q * QUAD);
    collapse(patch, in_r.offset, ye, section);
}

/* The place of t in one of the ions' surfaces. The cell is counted from the start of the surface. */
INLINE Spot spot_in_surface(const Table *table, int surface, Spot in_r, double t) {
    const Row *row = (const Row *)array_at(table, ION_ROWS) + in_r.cell * SURFACES + surface;
    Spot spot = spot_between(&table->ions.t_axis[surface != LIQUID], row->first_cell, row->last_cell, t);
    spot.cell += row->start;
    return spot;
}

ROUTINE void section_of_ions(const Table *table, int surface, const Terms *terms, size_t cell, double r_offset,
                             Section *section) {
    Quad patch[PATCH / QUAD];
    sum_terms(terms, numbers(table, ION_PATCHES + surface) + cell * table->ions.surface_count * PATCH, PATCH / QUAD, patch);
    collapse(patch, r_offset, terms->scale, section);
}

/* A section at one t, after `j` derivatives in t. */
INLINE Jet section_at(const Section *s, double offset, const int j) {
    const Powers p = powers_of(offset);
    const Quad rt = dot(s->of[1], &p, j + 1), tt = dot(s->of[0], &p, j + 2);
    const Quad a = totals(dot(s->of[0], &p, j), dot(s->of[1], &p, j), dot(s->of[0], &p, j + 1), dot(s->of[2], &p, j));
    const Quad b = totals(rt, tt, rt, tt);
    const Jet jet = {element(a, 0), element(a, 1), element(a, 2), element(a, 3), element(b, 0), element(b, 1), 0, 0, 0};
    return jet;
}

/* A surface at one point, and its derivative in t. */
ROUTINE void read_surface(const Table *table, int surface, const Terms *terms, Spot in_r, double t, Jet *f) {
    const Spot in_t = spot_in_surface(table, surface, in_r, t);
    Section section;
    section_of_ions(table, surface, terms, in_t.cell, in_r.offset, &section);
    f[0] = section_at(&section, in_t.offset, 0);
    f[1] = section_at(&section, in_t.offset, 1);
}

/* f, whose change along y is `change`. */
INLINE Jet changing_by(Jet f, Jet change) {
    f.y = change.value;
    f.ry = change.r;
    f.ty = change.t;
    return f;
}

#endif
