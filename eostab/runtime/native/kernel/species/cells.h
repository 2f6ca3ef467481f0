/* Reads the ions' surfaces of a species table: each cell is summed over the nuclides, and then interpolated. */
#ifndef EOSTAB_SPECIES_CELLS_H
#define EOSTAB_SPECIES_CELLS_H

#include "../hermite.h"
#include "mixture.h"

/* For one lane: goes through a weighting's nuclides, as `offset` numbers into each node, with their `weight`. */
typedef struct {
    int next;
    size_t nuclide;
    double weight;
} Term;

INLINE int next_term(const Table *table, const Weighting *w, int lane, Term *term) {
    if (w->listed != EVERY_SPECIES) {
        if (term->next == w->listed) return 0;
        term->nuclide = (size_t)w->nuclide[term->next].at[lane];
        term->weight = in_lane(&w->weight[term->next++], lane);
        return 1;
    }
    const Fractions *f = w->fractions;
    while (term->next < table->species_count) {
        const Species *species = species_list(table) + term->next;
        double x = f->x[lane][(size_t)term->next++ * f->stride[lane]];
        term->weight = x * in_lane(&f->scale, lane) * species->sums[SUM_IONS];
        term->nuclide = (size_t)species->nuclide;
        if (term->weight > in_lane(&w->least, lane)) return 1;
    }
    return 0;
}

/* One lane's cell: the four corners, in the order of two rows of ROW_SIZE. */
INLINE void sum_cell(const Table *table, const Weighting *w, int lane, const double *corner, size_t row, double *to) {
    enum { STRIPS = (NODE_SIZE - 1) / STRIP };
    const size_t node = table->ions.nuclide_count * NODE_SIZE;
    strip sum[4][STRIPS];
    double last[4] = {0, 0, 0, 0};
    UNROLLED for (int c = 0; c < 4; c++) UNROLLED for (int k = 0; k < STRIPS; k++) sum[c][k] = zero_strip();
    for (Term term = {0, 0, 0}; next_term(table, w, lane, &term);) {
        UNROLLED for (size_t c = 0; c < 4; c++) {
            const double *from = corner + c / 2 * row + c % 2 * node + term.nuclide * NODE_SIZE;
            UNROLLED for (int k = 0; k < STRIPS; k++) sum[c][k] += term.weight * load_strip(from + k * STRIP);
            last[c] += term.weight * from[NODE_SIZE - 1];
        }
    }
    UNROLLED for (int c = 0; c < 4; c++, to += NODE_SIZE) {
        UNROLLED for (int k = 0; k < STRIPS; k++) store_strip(to + k * STRIP, sum[c][k]);
        to[NODE_SIZE - 1] = last[c];
    }
}

/* Where each lane is in the ions' surfaces. */
typedef struct {
    real solid;
    Span in_t;
    Index corner; /* in ION_LIQUID or ION_SOLID */
} IonCell;

INLINE IonCell find_ion_cell(const Table *table, const Span *in_r, real t, real solid) {
    const Ions *ions = &table->ions;
    mask is_solid = less(all(0), solid);
    IonCell cell;
    cell.solid = solid;
    cell.in_t = even_span(&ions->t_axis[LIQUID], t);
    real columns = all((double)ions->T_count[LIQUID]);
    if (any(is_solid)) {
        Span span = even_span(&ions->t_axis[SOLID], t);
        cell.in_t.cell = pick(is_solid, span.cell, cell.in_t.cell);
        cell.in_t.fraction = pick(is_solid, span.fraction, cell.in_t.fraction);
        cell.in_t.width = pick(is_solid, span.width, cell.in_t.width);
        cell.in_t.inverse_width = pick(is_solid, span.inverse_width, cell.in_t.inverse_width);
        columns = pick(is_solid, all((double)ions->T_count[SOLID]), columns);
    }
    cell.corner = index_of((in_r->cell * columns + cell.in_t.cell) * (double)(ions->nuclide_count * NODE_SIZE));
    return cell;
}

/* The first corner of one lane's cell, and the distance to its second row. Only the solid has parts. */
INLINE const double *corner_of(const Table *table, const IonCell *cell, int part, int lane, size_t *row) {
    const int phase = in_lane(&cell->solid, lane) > 0;
    *row = table->ions.T_count[phase] * table->ions.nuclide_count * NODE_SIZE;
    return numbers(table, ION_LIQUID + phase) + (size_t)part * table->ions.rho_count * *row + cell->corner.at[lane];
}

/* The summed cells of all lanes. */
typedef struct {
    double numbers[LANES][2 * ROW_SIZE];
} CellSums;

/* Sums the cells of the lanes in `needed`, and leaves the others' as they are. */
ROUTINE void sum_cells(const Table *table, const Weighting *w, const IonCell *cell, int part, int needed,
                       CellSums *sums) {
    EACH_LANE(lane) {
        size_t row;
        if (!(needed >> lane & 1)) continue;
        const double *corner = corner_of(table, cell, part, lane, &row);
        sum_cell(table, w, lane, corner, row, sums->numbers[lane]);
    }
}

ROUTINE void slice_sums(const CellSums *sums, const Weights *in_r, Slice *slice) {
    Index index;
    EACH_LANE(lane) index.at[lane] = (uint64_t)lane * 2 * ROW_SIZE;
    slice_surface(sums->numbers[0], &index, ROW_SIZE, in_r, 3, slice);
}

/* Both steps. Lanes that are not needed get zeros. */
INLINE void read_ion_slice(const Table *table, const Weighting *w, const IonCell *cell, int part, mask needed,
                           const Weights *in_r, Slice *slice) {
    CellSums sums;
    if (!every(needed)) memset(&sums, 0, sizeof sums);
    sum_cells(table, w, cell, part, lanes_of(needed), &sums);
    slice_sums(&sums, in_r, slice);
}

/* The weighted sum of the nuclides' cold curves at r, with two derivatives. */
ROUTINE void read_ion_cold(const Table *table, const Weighting *w, real r, real *derivatives) {
    enum { PADDED = (3 + STRIP - 1) / STRIP * STRIP };
    const size_t node = table->ions.nuclide_count * 3;
    Span span = even_span(&table->ions.cold_axis, r);
    Index first = index_of(span.cell * (double)node), index;
    double sums[LANES][3 + PADDED];
    EACH_LANE(lane) {
        strip sum[2][PADDED / STRIP];
        UNROLLED for (int end = 0; end < 2; end++) UNROLLED for (int k = 0; k < PADDED / STRIP; k++)
            sum[end][k] = zero_strip();
        for (Term term = {0, 0, 0}; next_term(table, w, lane, &term);) {
            const double *from = numbers(table, ION_COLD) + first.at[lane] + term.nuclide * 3;
            UNROLLED for (size_t end = 0; end < 2; end++) UNROLLED for (int k = 0; k < PADDED / STRIP; k++)
                sum[end][k] += term.weight * load_strip(from + end * node + k * STRIP);
        }
        /* A strip holds more than a node's three numbers. The second end overwrites what the first has too many. */
        UNROLLED for (int end = 0; end < 2; end++) UNROLLED for (int k = 0; k < PADDED / STRIP; k++)
            store_strip(sums[lane] + 3 * end + k * STRIP, sum[end][k]);
        index.at[lane] = (uint64_t)lane * (3 + PADDED);
    }
    Weights weights = density_weights(EOSTAB_BIQUINTIC, &span);
    real cell[CELL_SIZE];
    gather_cell(sums[0], &index, cell);
    UNROLLED for (int d = 0; d < 3; d++) derivatives[d] = interpolate(&weights, d, cell);
}

/* A slice at one t, as a jet with nothing along y. */
INLINE Jet slice_jet(const Slice *slice, const Weights *in_t) {
    Jet jet = of_composition(interpolate(in_t, 0, slice->of[0]), all(0));
    jet.t = interpolate(in_t, 1, slice->of[0]);
    jet.tt = interpolate(in_t, 2, slice->of[0]);
    jet.r = interpolate(in_t, 0, slice->of[1]);
    jet.rt = interpolate(in_t, 1, slice->of[1]);
    jet.rr = interpolate(in_t, 0, slice->of[2]);
    return jet;
}

#endif
