/* Reads a cell of an axis table: the weighted sum of node surfaces, interpolated in r. */
#ifndef EOSTAB_AXIS_CELLS_H
#define EOSTAB_AXIS_CELLS_H

#include "../place.h"
#include "mixture.h"

/* The table along an isochore, through one T cell. */
typedef struct {
    real cold[3];
    Slice thermal;
    const AxisMixture *mixture;
} AxisSlice;

INLINE real row_number(const Table *table, real node, real solid, real r_cell) {
    return ((double)table->phases * node + (double)(table->phases - 1) * solid) * (double)table->rho_count + r_cell;
}

/* Sets the indices from the cells and the phase. */
INLINE void index_cells(const Table *table, const AxisMixture *mixture, Place *place) {
    real row = row_number(table, mixture->first, place->solid, place->in_r.cell);
    place->cold = index_of(3.0 * row);
    place->thermal = index_of((row * (double)table->T_count + place->in_t.cell) * (double)NODE_SIZE);
}

INLINE void prefetch_cells(const Table *table, const AxisMixture *mixture, const Place *place) {
    size_t row = table->T_count * NODE_SIZE, node = table->phases * table->rho_count * row;
    for (int term = 0; term < mixture->terms; term++)
        prefetch_cell(numbers(table, THERMAL) + table->term_offsets[term] * node, &place->thermal, row);
}

/* Sums `rows` runs of `count` numbers over the mixture's nodes, for each lane. A run shorter than a strip reads
 * past its end, so the array of cold curves is padded. */
INLINE void sum_nodes(const Table *table, const AxisMixture *mixture, const double *base, const Index *index,
                      size_t node_stride, int rows, size_t row_stride, int count, double *sums, Index *sums_index) {
    const int padded = count < STRIP ? STRIP : count, vectors = padded / STRIP, rest = padded % STRIP;
    EACH_LANE(lane) {
        strip sum[2][ROW_SIZE / STRIP];
        double tail[2][STRIP];
        UNROLLED for (int row = 0; row < rows; row++) {
            UNROLLED for (int k = 0; k < vectors; k++) sum[row][k] = zero_strip();
            UNROLLED for (int k = 0; k < rest; k++) tail[row][k] = 0;
        }
        for (int term = 0; term < mixture->terms; term++) {
            const double *from = base + index->at[lane] + table->term_offsets[term] * node_stride;
            double weight = in_lane(&mixture->weights[term], lane);
            UNROLLED for (int row = 0; row < rows; row++, from += row_stride) {
                UNROLLED for (int k = 0; k < vectors; k++) sum[row][k] += weight * load_strip(from + k * STRIP);
                UNROLLED for (int k = 0; k < rest; k++) tail[row][k] += weight * from[vectors * STRIP + k];
            }
        }
        sums_index->at[lane] = (uint64_t)(lane * rows * padded);
        UNROLLED for (int row = 0; row < rows; row++) {
            double *to = sums + (lane * rows + row) * padded;
            UNROLLED for (int k = 0; k < vectors; k++) store_strip(to + k * STRIP, sum[row][k]);
            UNROLLED for (int k = 0; k < rest; k++) to[vectors * STRIP + k] = tail[row][k];
        }
    }
}

/* Where the numbers of each lane's cell are: in the table itself, or summed over the mixture's nodes. */
typedef struct {
    const double *base;
    const Index *index;
    size_t row_stride;
    Index sums_index;
    double sums[LANES * 2 * ROW_SIZE];
} Cells;

INLINE void find_cold_cells(const Table *table, const AxisMixture *mixture, const Index *index, Cells *cells) {
    const size_t node = table->phases * table->rho_count * 3;
    cells->base = numbers(table, COLD);
    cells->index = index;
    if (mixture->terms == 1) return;
    sum_nodes(table, mixture, cells->base, index, node, 1, 0, CELL_SIZE, cells->sums, &cells->sums_index);
    cells->base = cells->sums;
    cells->index = &cells->sums_index;
}

INLINE void read_cold(const Table *table, const AxisMixture *mixture, const Index *index, const Span *in_r,
                      real *cold) {
    Cells cells;
    find_cold_cells(table, mixture, index, &cells);
    interpolate_curve(cells.base, cells.index, in_r, cold);
}

INLINE void find_cells(const Table *table, const AxisMixture *mixture, const Place *place, Cells *cells) {
    const size_t row = table->T_count * NODE_SIZE, node = table->phases * table->rho_count * row;
    cells->base = numbers(table, THERMAL);
    cells->index = &place->thermal;
    cells->row_stride = row;
    if (mixture->terms == 1) return;
    sum_nodes(table, mixture, cells->base, cells->index, node, 2, row, ROW_SIZE, cells->sums, &cells->sums_index);
    cells->base = cells->sums;
    cells->index = &cells->sums_index;
    cells->row_stride = ROW_SIZE;
}

INLINE void read_slice(const Table *table, const AxisMixture *mixture, const Place *place, AxisSlice *slice) {
    Cells cells;
    slice->mixture = mixture;
    find_cells(table, mixture, place, &cells);
    read_cold(table, mixture, &place->cold, &place->in_r, slice->cold);
    Weights weights = table_weights(table, &place->in_r);
    slice_surface(cells.base, cells.index, cells.row_stride, NODE_SIZE, &weights, 3, &slice->thermal);
}

#endif
