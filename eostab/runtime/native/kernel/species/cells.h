/* Reads the ions' surfaces of a species table: each cell is summed over the nuclides, and then interpolated. */
#ifndef EOSTAB_SPECIES_CELLS_H
#define EOSTAB_SPECIES_CELLS_H

#include "../hermite.h"
#include "mixture.h"

/* One nuclide's part of a sum, in one lane. */
typedef struct {
    size_t nuclide;
    double weight;
} Term;

INLINE Term listed_term(const Weighting *w, int k, int lane) {
    Term term = {(size_t)w->nuclide[k].at[lane], in_lane(&w->weight[k], lane)};
    return term;
}

/* The same for a species that is past the list. Its weight is 0 unless it is the first place of a charged nuclide. */
INLINE Term unlisted_term(const Table *table, const Weighting *w, int j, int lane) {
    const Fractions *f = w->fractions;
    const Species *species = species_list(table);
    Term term = {0, 0};
    if (species[j].first_place != j || !species[j].charge) return term;
    for (int place = j; place != NONE; place = species[place].next_place) {
        double x = f->x[lane][(size_t)place * f->stride[lane]];
        term.weight += (x > 0 ? x : 0) * in_lane(&f->scale, lane);
    }
    term.weight *= species[j].particles;
    term.weight = term.weight > in_lane(&w->least, lane) ? term.weight : 0;
    term.nuclide = (size_t)species[j].nuclide;
    return term;
}

/* Runs a statement for each `term` of one lane's sum, in the order of the nuclides. */
#define EOSTAB_EACH_TERM(table, w, lane, statement)                                                                    \
    do {                                                                                                               \
        for (int item = 0; item < (w)->listed; item++) {                                                               \
            const Term term = listed_term(w, item, lane);                                                              \
            statement;                                                                                                 \
        }                                                                                                              \
        for (int item = (w)->rest; item != NONE && item < (table)->species_count; item++) {                            \
            const Term term = unlisted_term(table, w, item, lane);                                                     \
            if (term.weight != 0) statement;                                                                           \
        }                                                                                                              \
    } while (0)

enum { STRIPS_IN_NODE = (NODE_SIZE - 1) / STRIP }; /* with one number left over */

typedef struct {
    strip most[4][STRIPS_IN_NODE];
    double last[4];
} CornerSums;

INLINE void add_corners(CornerSums *sums, const double *const *corners, Term term) {
    UNROLLED for (int c = 0; c < 4; c++) {
        const double *from = corners[c] + term.nuclide * NODE_SIZE;
        UNROLLED for (int k = 0; k < STRIPS_IN_NODE; k++) sums->most[c][k] += term.weight * load_strip(from + k * STRIP);
        sums->last[c] += term.weight * from[NODE_SIZE - 1];
    }
}

/* One lane's cell: the four corners, in the order of two rows of ROW_SIZE. */
INLINE void sum_cell(const Table *table, const Weighting *w, int lane, const double *corner, size_t row, double *to) {
    const size_t node = table->ions.nuclide_count * NODE_SIZE;
    const double *const corners[4] = {corner, corner + node, corner + row, corner + row + node};
    CornerSums sums;
    UNROLLED for (int c = 0; c < 4; c++) {
        UNROLLED for (int k = 0; k < STRIPS_IN_NODE; k++) sums.most[c][k] = zero_strip();
        sums.last[c] = 0;
    }
    EOSTAB_EACH_TERM(table, w, lane, add_corners(&sums, corners, term));
    UNROLLED for (int c = 0; c < 4; c++, to += NODE_SIZE) {
        UNROLLED for (int k = 0; k < STRIPS_IN_NODE; k++) store_strip(to + k * STRIP, sums.most[c][k]);
        to[NODE_SIZE - 1] = sums.last[c];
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

/* The sum and its slice. Lanes that are not needed get zeros. */
INLINE void read_ion_slice(const Table *table, const Weighting *w, const IonCell *cell, int part, mask needed,
                           const Weights *in_r, Slice *slice) {
    CellSums sums;
    if (!every(needed)) memset(&sums, 0, sizeof sums);
    sum_cells(table, w, cell, part, lanes_of(needed), &sums);
    slice_sums(&sums, in_r, slice);
}

/* The cold curves are kept by cell, so that the six numbers of a nuclide's cell fill one cache line. */
INLINE void add_cold_cell(strip *sum, const double *cells, Term term) {
    UNROLLED for (int k = 0; k < (CELL_SIZE + STRIP - 1) / STRIP; k++)
        sum[k] += term.weight * load_strip(cells + term.nuclide * COLD_CELL_SIZE + k * STRIP);
}

/* The weighted sum of the nuclides' cold curves at r, with two derivatives. */
ROUTINE void read_ion_cold(const Table *table, const Weighting *w, real r, real *derivatives) {
    Span span = even_span(&table->ions.cold_axis, r);
    Index first = index_of(span.cell * (double)(table->ions.nuclide_count * COLD_CELL_SIZE)), index;
    double sums[LANES][COLD_CELL_SIZE];
    EACH_LANE(lane) {
        strip sum[COLD_CELL_SIZE / STRIP];
        const double *cells = numbers(table, ION_COLD) + first.at[lane];
        UNROLLED for (int k = 0; k < COLD_CELL_SIZE / STRIP; k++) sum[k] = zero_strip();
        EOSTAB_EACH_TERM(table, w, lane, add_cold_cell(sum, cells, term));
        UNROLLED for (int k = 0; k < COLD_CELL_SIZE / STRIP; k++) store_strip(sums[lane] + k * STRIP, sum[k]);
        index.at[lane] = (uint64_t)lane * COLD_CELL_SIZE;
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
