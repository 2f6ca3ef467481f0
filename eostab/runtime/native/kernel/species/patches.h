/* Reads the polynomials that kernel/patches.c has made of a species table's nodes.
 *
 * A curve has 8 coefficients in each cell of its axis. A surface has a patch: such a polynomial in t for each power
 * of r. Vectors run along the coefficients, and the species of one cell lie side by side. */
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
INLINE Spot spot_between(const CellAxis *axis, int64_t first, int64_t last, double x) {
    int64_t cell = (int64_t)(x * axis->inverse_width + axis->shift);
    if (EOSTAB_RARELY((uint64_t)(cell - first) > (uint64_t)(last - first))) cell = cell < first ? first : last;
    const Spot spot = {(size_t)cell, x - cell_centre(axis, cell)};
    return spot;
}

INLINE Spot spot_on(const CellAxis *axis, double x) { return spot_between(axis, 0, axis->count - 1, x); }

INLINE Spot spot_in_columns(const Table *table, double t) {
    const Column *columns = (const Column *)array_at(table, ELECTRON_COLUMNS);
    size_t cell =
        (size_t)((const int32_t *)array_at(table, ELECTRON_BUCKETS))[spot_on(&table->ions.bucket_axis, t).cell];
    cell += t >= columns[cell].end;
    while (EOSTAB_RARELY(t >= columns[cell].end)) cell++; /* only if a cell is narrower than a bucket */
    const Spot spot = {cell, t - columns[cell].origin};
    return spot;
}

/* A weighted sum: scale * weight[k] grams of the species first + k. */
typedef struct {
    const double *weight;
    size_t first, count;
    double scale;
    uint64_t negligible; /* the bits of a weight under which rounding would drop a term anyway */
} Terms;

INLINE Terms terms_of(const double *weight, size_t first, size_t count) {
    const Terms terms = {weight, first, count, 1, 0};
    return terms;
}

INLINE void add_term(const double *weight, uint64_t negligible, const double *own, const int quads, Quad *sum) {
    if (quads > 2 && has_smaller_bits(weight, negligible)) return; /* a curve is sooner summed than skipped */
    UNROLLED for (int q = 0; q < quads; q++) sum[q] = multiply_add(four_of(*weight), load_quad(own + q * QUAD), sum[q]);
}

/* Sums a cell's coefficients, of which each species has `quads` times four. The scale is left to the caller. */
INLINE void sum_terms(const Terms *terms, const double *cell, const int quads, Quad *sum) {
    const int size = quads * QUAD;
    const double *weight = terms->weight, *own = cell + terms->first * (size_t)size;
    UNROLLED for (int q = 0; q < quads; q++) sum[q] = quad_product(four_of(*weight), load_quad(own + q * QUAD));
    size_t left = terms->count - 1;
    for (; left >= 4; left -= 4, weight += 4, own += 4 * size)
        UNROLLED for (int k = 1; k <= 4; k++) add_term(weight + k, terms->negligible, own + k * size, quads, sum);
    ROLLED for (; left > 0; left--) add_term(++weight, terms->negligible, own += size, quads, sum);
}

/* The powers 0 to 7 of an offset, and three derivatives of each, all times a scale. */
typedef struct {
    Quad low[4], high[4];
} Powers;

INLINE Powers powers_of(double u, double scale) {
    const double u2 = u * u, first = scale * u;
    const Quad w = quad_of(scale, first, scale * u2, first * u2), w2 = quad_product(w, four_of(u2));
    const Quad once = quad_of(element(w, 0), element(w, 0), element(w, 1), element(w, 2));
    const Quad twice = quad_of(element(w, 0), element(w, 0), element(w, 0), element(w, 1));
    const Powers p = {{w, quad_product(once, quad_of(0, 1, 2, 3)), quad_product(twice, quad_of(0, 0, 2, 6)),
                       quad_of(0, 0, 0, 6 * scale)},
                      {quad_product(w2, four_of(u2)), quad_product(w2, quad_product(four_of(u), quad_of(4, 5, 6, 7))),
                       quad_product(w2, quad_of(12, 20, 30, 42)),
                       quad_product(w, quad_product(four_of(u), quad_of(24, 60, 120, 210)))}};
    return p;
}

/* A derivative of a polynomial, as four numbers that are still to be added up. */
INLINE Quad dot(const double *coefficients, const Powers *p, int derivative) {
    return multiply_add(load_quad(coefficients + QUAD), p->high[derivative],
                        quad_product(load_quad(coefficients), p->low[derivative]));
}

/* A curve that is stored with its derivatives: its value and the first three, by Horner's rule. */
INLINE Quad curve_at(const Table *table, int array, Spot spot) {
    const double *c = numbers(table, array) + spot.cell * ORDER * QUAD;
    Quad f = load_quad(c + (ORDER - 1) * QUAD);
    UNROLLED for (int k = ORDER - 2; k >= 0; k--) f = multiply_add(f, four_of(spot.offset), load_quad(c + k * QUAD));
    return f;
}

/* The ions' energy at T = 0 in the liquid, with two derivatives in r. */
INLINE Quad ions_cold(const Table *table, const Terms *terms, double r) {
    const Spot spot = spot_on(&table->ions.cold_axis, r);
    double c[ORDER];
    Quad sum[ORDER / QUAD];
    sum_terms(terms, numbers(table, ION_COLD) + spot.cell * table->ions.surface_count * ORDER, ORDER / QUAD, sum);
    UNROLLED for (int q = 0; q < ORDER / QUAD; q++) store_quad(c + q * QUAD, sum[q]);
    const Powers p = powers_of(spot.offset, terms->scale);
    return totals(dot(c, &p, 0), dot(c, &p, 1), dot(c, &p, 2), dot(c, &p, 1));
}

/* A patch along an isochore: the polynomials in t of f, df/dr and half of d2f/dr2, still to be scaled. */
typedef struct {
    double of[3][ORDER], scale;
} Section;

/* Horner's rule in r. */
INLINE void collapse(const Quad *patch, const int order, double offset, double scale, Section *section) {
    const Quad v = four_of(offset);
    section->scale = scale;
    UNROLLED for (int half = 0; half < 2; half++) {
        Quad f = patch[2 * (order - 1) + half], slope = f, half_curve = f;
        UNROLLED for (int k = order - 2; k >= 0; k--) {
            if (k < order - 3) half_curve = multiply_add(half_curve, v, slope);
            if (k < order - 2) slope = multiply_add(slope, v, f);
            f = multiply_add(f, v, patch[2 * k + half]);
        }
        store_quad(section->of[0] + half * QUAD, f);
        store_quad(section->of[1] + half * QUAD, slope);
        store_quad(section->of[2] + half * QUAD, half_curve);
    }
}

INLINE const double *electron_patch(const Table *table, Spot in_r, size_t column) {
    return numbers(table, ELECTRON_PATCHES) + (in_r.cell * table->ions.electron_columns + column) * PATCH;
}

INLINE void section_of_electrons(const Table *table, Spot in_r, size_t column, double ye, Section *section) {
    const double *from = electron_patch(table, in_r, column);
    Quad patch[PATCH / QUAD];
    UNROLLED for (int q = 0; q < PATCH / QUAD; q++) patch[q] = load_quad(from + q * QUAD);
    collapse(patch, ORDER, in_r.offset, ye, section);
}

/* The place of t in one of the ions' surfaces. The cell is counted from the start of the surface. */
INLINE Spot spot_in_surface(const Table *table, int surface, Spot in_r, double t) {
    const Row *row = (const Row *)array_at(table, ION_ROWS) + in_r.cell * SURFACES + surface;
    Spot spot = spot_between(&table->ions.t_axis[surface != LIQUID], row->first_cell, row->last_cell, t);
    spot.cell += (size_t)row->start;
    return spot;
}

INLINE void section_of_ions(const Table *table, int surface, const Terms *terms, size_t cell, double r_offset,
                            Section *section) {
    Quad patch[ION_PATCH / QUAD];
    sum_terms(terms, numbers(table, ION_PATCHES + surface) + cell * table->ions.surface_count * ION_PATCH,
              ION_PATCH / QUAD, patch);
    collapse(patch, ION_ORDER, r_offset, terms->scale, section);
}

/* A section at one t, after `j` derivatives in t. */
INLINE Jet section_at(const Section *s, double offset, const int j) {
    const Powers p = powers_of(offset, s->scale);
    const Quad rt = dot(s->of[1], &p, j + 1), tt = dot(s->of[0], &p, j + 2);
    const Quad a = totals(dot(s->of[0], &p, j), dot(s->of[1], &p, j), dot(s->of[0], &p, j + 1), dot(s->of[2], &p, j));
    const Quad b = totals(rt, tt, rt, tt);
    const Jet jet = {
        element(a, 0), element(a, 1), element(a, 2), 2 * element(a, 3), element(b, 0), element(b, 1), 0, 0, 0};
    return jet;
}

/* A surface at one point, and its derivative in t. */
INLINE void surface_at(const Table *table, int surface, const Terms *terms, Spot in_r, double t, Jet *f) {
    const Spot in_t = spot_in_surface(table, surface, in_r, t);
    Section section;
    section_of_ions(table, surface, terms, in_t.cell, in_r.offset, &section);
    f[0] = section_at(&section, in_t.offset, 0);
    f[1] = section_at(&section, in_t.offset, 1);
}

ROUTINE void read_surface(const Table *table, int surface, const Terms *terms, Spot in_r, double t, Jet *f) {
    surface_at(table, surface, terms, in_r, t, f);
}

/* f, whose change along y is `change`. */
INLINE Jet changing_by(Jet f, Jet change) {
    f.y = change.value;
    f.ry = change.r;
    f.ty = change.t;
    return f;
}

#endif
