/* Reads the ions' surfaces of a species table: each cell is summed over the nuclides, and then interpolated. */
#ifndef EOSTAB_SPECIES_CELLS_H
#define EOSTAB_SPECIES_CELLS_H

#include "../hermite.h"
#include "mixture.h"

enum { STRIPS_IN_NODE = (NODE_SIZE - 1) / STRIP }; /* with one number left over */

/* One lane's cell: the four corners, in the order of two rows of ROW_SIZE. */
INLINE void sum_cell(const Table *table, const Weighting *w, int lane, const double *corner, size_t row, double *to) {
    const size_t node = table->ions.surface_count * NODE_SIZE;
    strip most[4][STRIPS_IN_NODE];
    double last[4] = {0, 0, 0, 0};
    UNROLLED for (int c = 0; c < 4; c++) UNROLLED for (int k = 0; k < STRIPS_IN_NODE; k++) most[c][k] = zero_strip();
    for (int term = 0; term < w->count; term++) {
        const double weight = in_lane(&w->weight[term], lane);
        const double *first = corner + (size_t)w->nuclide[term][lane] * NODE_SIZE;
        const double *const corners[4] = {first, first + node, first + row, first + row + node};
        UNROLLED for (int c = 0; c < 4; c++) {
            UNROLLED for (int k = 0; k < STRIPS_IN_NODE; k++) most[c][k] += weight * load_strip(corners[c] + k * STRIP);
            last[c] += weight * corners[c][NODE_SIZE - 1];
        }
    }
    UNROLLED for (int c = 0; c < 4; c++, to += NODE_SIZE) {
        UNROLLED for (int k = 0; k < STRIPS_IN_NODE; k++) store_strip(to + k * STRIP, most[c][k]);
        to[NODE_SIZE - 1] = last[c];
    }
}

/* The places in a species table's two bundles of weights: that along r, and that along t. */
enum { ELECTRONS, IONS, COLD_IONS, RADIATION = COLD_IONS };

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
    cell.corner = index_of((in_r->cell * columns + cell.in_t.cell) * (double)(ions->surface_count * NODE_SIZE));
    return cell;
}

/* The first corner of one lane's cell, and the distance to its second row. Only the solid has parts. */
INLINE const double *corner_of(const Table *table, const IonCell *cell, int part, int lane, size_t *row) {
    const int phase = in_lane(&cell->solid, lane) > 0;
    *row = table->ions.T_count[phase] * table->ions.surface_count * NODE_SIZE;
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

ROUTINE void slice_sums(const CellSums *sums, const WeightBundle *in_r, Slice *slice) {
    Weights weights = weights_in(in_r, IONS);
    Index index;
    EACH_LANE(lane) index.at[lane] = (uint64_t)lane * 2 * ROW_SIZE;
    slice_surface(sums->numbers[0], &index, ROW_SIZE, NODE_SIZE, &weights, 3, slice);
}

/* One nuclide's slice, read in place, for lanes that are all in one phase. */
ROUTINE void slice_nuclide(const Table *table, size_t nuclide, const IonCell *cell, int part, const WeightBundle *in_r,
                           Slice *slice) {
    size_t row;
    const double *first = corner_of(table, cell, part, 0, &row) - cell->corner.at[0] + nuclide * NODE_SIZE;
    Weights weights = weights_in(in_r, IONS);
    slice_surface(first, &cell->corner, row, table->ions.surface_count * NODE_SIZE, &weights, 3, slice);
}

/* The sum and its slice. Lanes that are not needed get finite numbers, which are zero if the lanes' phases differ. */
INLINE void read_ion_slice(const Table *table, const Weighting *w, const IonCell *cell, int part, mask needed,
                           const WeightBundle *in_r, Slice *slice) {
    mask solid = less(all(0), cell->solid);
    if (w->is_one_surface && (every(solid) || !any(solid))) {
        slice_nuclide(table, w->nuclide[0][0], cell, part, in_r, slice);
        return;
    }
    CellSums sums;
    if (!every(needed)) memset(&sums, 0, sizeof sums);
    sum_cells(table, w, cell, part, lanes_of(needed), &sums);
    slice_sums(&sums, in_r, slice);
}

/* The weighted sum of the nuclides' cold curves in a cell. One nuclide's six numbers lie in one cache line. */
ROUTINE void sum_cold_cell(const Table *table, const Weighting *w, const Span *span, real *cell) {
    enum { STRIPS = (CELL_SIZE + STRIP - 1) / STRIP };
    Index first = index_of(span->cell * (double)(table->ions.surface_count * COLD_CELL_SIZE)), index;
    double sums[LANES][COLD_CELL_SIZE];
    if (w->is_one_surface) {
        gather_cell(numbers(table, ION_COLD) + (size_t)w->nuclide[0][0] * COLD_CELL_SIZE, &first, cell);
        return;
    }
    EACH_LANE(lane) {
        strip sum[STRIPS];
        UNROLLED for (int k = 0; k < STRIPS; k++) sum[k] = zero_strip();
        for (int term = 0; term < w->count; term++) {
            const double *from =
                numbers(table, ION_COLD) + first.at[lane] + (size_t)w->nuclide[term][lane] * COLD_CELL_SIZE;
            UNROLLED for (int k = 0; k < STRIPS; k++)
                sum[k] += in_lane(&w->weight[term], lane) * load_strip(from + k * STRIP);
        }
        UNROLLED for (int k = 0; k < STRIPS; k++) store_strip(sums[lane] + k * STRIP, sum[k]);
        index.at[lane] = (uint64_t)lane * COLD_CELL_SIZE;
    }
    gather_cell(sums[0], &index, cell);
}

/* That sum at a place on the cold curves' axis, with two derivatives. */
INLINE void read_ion_cold(const Table *table, const Weighting *w, const Span *span, const Weights *weights,
                          real *derivatives) {
    real cell[CELL_SIZE];
    sum_cold_cell(table, w, span, cell);
    UNROLLED for (int d = 0; d < 3; d++) derivatives[d] = interpolate(weights, d, cell);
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
