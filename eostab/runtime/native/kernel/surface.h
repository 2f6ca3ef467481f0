/* Reads the table at a point: the weighted sum of node surfaces, interpolated first in r and then in t. */
#ifndef EOSTAB_SURFACE_H
#define EOSTAB_SURFACE_H

#include "hermite.h"
#include "mixture.h"
#include "thermodynamics.h"

#define ON_GRID_LINE 1e-11 /* of a cell's width */

/* A cell's numbers at one of its two densities: two neighbouring nodes. */
enum { ROW_SIZE = 2 * NODE_SIZE };
enum { CACHE_LINE = 8 }; /* doubles */

typedef struct {
    real rho, T, r, t;
    real solid; /* 0 or 1 */
    Span in_r, in_t;
    Index cold, thermal; /* of the cell, for the first node of the mixture */
} Place;

/* The table along an isochore, through one T cell. */
typedef struct {
    real cold[3];
    real thermal[3][CELL_SIZE]; /* g, g_r and g_rr */
} Slice;

INLINE real row_number(const eostab_table *table, real node, real solid, real r_cell) {
    return (2.0 * node + solid) * (double)table->data.rho_count + r_cell;
}

/* Sets the indices from the cells and the phase. */
INLINE void address(const eostab_table *table, const Mixture *mixture, Place *place) {
    real row = row_number(table, mixture->first, place->solid, place->in_r.cell);
    place->cold = index_of(3.0 * row);
    place->thermal = index_of((row * (double)table->data.T_count + place->in_t.cell) * (double)NODE_SIZE);
}

INLINE void prefetch_cells(const eostab_table *table, const Mixture *mixture, const Place *place) {
    size_t row = table->data.T_count * NODE_SIZE, node = PHASES * table->data.rho_count * row;
    for (int term = 0; term < mixture->terms; term++) {
        const double *surface = table->data.thermal + table->term_offsets[term] * node;
        UNROLLED EACH_LANE(lane) {
            UNROLLED for (int side = 0; side < 2; side++) {
                const double *start = surface + place->thermal.at[lane] + side * row;
                UNROLLED for (int k = 0; k < ROW_SIZE; k += CACHE_LINE) PREFETCH(start + k);
                PREFETCH(start + ROW_SIZE - 1);
            }
        }
    }
}

/* Sums `rows` runs of `count` numbers over the mixture's nodes, for each lane. Here a vector runs along the numbers
 * of one point, since they are contiguous. A run shorter than a vector reads past its end. */
INLINE void sum_nodes(const eostab_table *table, const Mixture *mixture, const double *base, const Index *index,
                      size_t node_stride, int rows, size_t row_stride, int count, double *sums, Index *sums_index) {
    const int padded = count < LANES ? LANES : count, vectors = padded / LANES, rest = padded % LANES;
    EACH_LANE(lane) {
        real sum[2][ROW_SIZE / LANES];
        double tail[2][LANES];
        UNROLLED for (int row = 0; row < rows; row++) {
            UNROLLED for (int k = 0; k < vectors; k++) sum[row][k] = all(0);
            UNROLLED for (int k = 0; k < rest; k++) tail[row][k] = 0;
        }
        for (int term = 0; term < mixture->terms; term++) {
            const double *from = base + index->at[lane] + table->term_offsets[term] * node_stride;
            double weight = in_lane(&mixture->weights[term], lane);
            UNROLLED for (int row = 0; row < rows; row++, from += row_stride) {
                UNROLLED for (int k = 0; k < vectors; k++) sum[row][k] = sum[row][k] + weight * load(from + k * LANES);
                UNROLLED for (int k = 0; k < rest; k++) tail[row][k] += weight * from[vectors * LANES + k];
            }
        }
        sums_index->at[lane] = (uint64_t)(lane * rows * padded);
        UNROLLED for (int row = 0; row < rows; row++) {
            double *to = sums + (lane * rows + row) * padded;
            UNROLLED for (int k = 0; k < vectors; k++) store(to + k * LANES, sum[row][k]);
            UNROLLED for (int k = 0; k < rest; k++) to[vectors * LANES + k] = tail[row][k];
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

INLINE void find_cold_cells(const eostab_table *table, const Mixture *mixture, const Index *index, Cells *cells) {
    const size_t node = PHASES * table->data.rho_count * 3;
    cells->base = table->cold;
    cells->index = index;
    if (mixture->terms == 1) return;
    sum_nodes(table, mixture, cells->base, index, node, 1, 0, CELL_SIZE, cells->sums, &cells->sums_index);
    cells->base = cells->sums;
    cells->index = &cells->sums_index;
}

INLINE void read_cold(const eostab_table *table, const Mixture *mixture, const Index *index, const Span *in_r,
                      real *cold) {
    Cells cells;
    find_cold_cells(table, mixture, index, &cells);
    interpolate_curve(cells.base, cells.index, in_r, cold);
}

/* Interpolates a two-dimensional table in r. What comes out, for each derivative in r, is a cell along t. */
INLINE void slice_surface(const double *base, const Index *index, size_t row_stride, const Weights *in_r,
                          int derivatives, real slice[][CELL_SIZE]) {
    real rows[2][ROW_SIZE];
    gather(base, index, ROW_SIZE, rows[0]);
    gather(base + row_stride, index, ROW_SIZE, rows[1]);
    UNROLLED for (int k = 0; k < CELL_SIZE; k++) {
        real cell[CELL_SIZE];
        UNROLLED for (int m = 0; m < CELL_SIZE; m++) {
            const real *at_start = &rows[m / 3][3 * (m % 3) + k % 3];
            cell[m] = k < RISE ? at_start[0] : k == RISE ? at_start[NODE_SIZE] - at_start[0] : at_start[NODE_SIZE];
        }
        cell[RISE] = cell[RISE] - cell[START];
        UNROLLED for (int d = 0; d < derivatives; d++) slice[d][k] = interpolate(in_r, d, cell);
    }
}

INLINE void find_cells(const eostab_table *table, const Mixture *mixture, const Place *place, Cells *cells) {
    const size_t row = table->data.T_count * NODE_SIZE, node = PHASES * table->data.rho_count * row;
    cells->base = table->data.thermal;
    cells->index = &place->thermal;
    cells->row_stride = row;
    if (mixture->terms == 1) return;
    sum_nodes(table, mixture, cells->base, cells->index, node, 2, row, ROW_SIZE, cells->sums, &cells->sums_index);
    cells->base = cells->sums;
    cells->index = &cells->sums_index;
    cells->row_stride = ROW_SIZE;
}

INLINE void read_slice(const eostab_table *table, const Mixture *mixture, const Place *place, Slice *slice) {
    Cells cells;
    find_cells(table, mixture, place, &cells);
    read_cold(table, mixture, &place->cold, &place->in_r, slice->cold);
    Weights weights = table_weights(table, &place->in_r);
    slice_surface(cells.base, cells.index, cells.row_stride, &weights, 3, slice->thermal);
}

INLINE void read_background(const eostab_table *table, real t, real *b) {
    Span span = even_span(&table->background_axis, t);
    Index index = index_of(3.0 * span.cell);
    interpolate_curve(table->data.background, &index, &span, b);
}

/* The part of a potential that does not change along an isochore. */
INLINE void begin_potential(const Mixture *mixture, const real *cold, real rho, Potential *p) {
    p->rho = rho;
    p->volume = 1.0 / rho;
    p->mixing = mixture->mixing;
    UNROLLED for (int d = 0; d < 3; d++) p->cold[d] = cold[d];
}

INLINE void finish_potential(const eostab_table *table, const Slice *slice, const Place *place, Potential *p) {
    Weights weights = table_weights(table, &place->in_t);
    p->T = place->T;
    p->g = interpolate(&weights, 0, slice->thermal[0]);
    p->g_t = interpolate(&weights, 1, slice->thermal[0]);
    p->g_tt = interpolate(&weights, 2, slice->thermal[0]);
    p->g_r = interpolate(&weights, 0, slice->thermal[1]);
    p->g_rt = interpolate(&weights, 1, slice->thermal[1]);
    p->g_rr = interpolate(&weights, 0, slice->thermal[2]);
    read_background(table, place->t, p->b);
}

INLINE void read_potential(const eostab_table *table, const Mixture *mixture, const Place *place, Potential *p) {
    Slice slice;
    read_slice(table, mixture, place, &slice);
    begin_potential(mixture, slice.cold, place->rho, p);
    finish_potential(table, &slice, place, p);
}

ROUTINE real read_eta(const eostab_table *table, const Place *place) {
    Index index = index_of((place->in_r.cell * (double)table->data.T_count + place->in_t.cell) * (double)NODE_SIZE);
    Weights in_r = table_weights(table, &place->in_r), in_t = table_weights(table, &place->in_t);
    real slice[1][CELL_SIZE];
    slice_surface(table->data.eta, &index, table->data.T_count * NODE_SIZE, &in_r, 1, slice);
    return interpolate(&in_t, 0, slice[0]);
}

/* The union of the flags of every node that enters a point's sum. On a grid line, only the nodes on that line do. */
INLINE void read_flags(const eostab_table *table, const Mixture *mixture, const Place *place, int32_t *flags) {
    const double row = (double)table->data.T_count;
    const size_t node = PHASES * table->data.rho_count * table->data.T_count;
    real past_r = one_if(less(all(1 - ON_GRID_LINE), place->in_r.fraction));
    real past_t = one_if(less(all(1 - ON_GRID_LINE), place->in_t.fraction));
    real first = row_number(table, mixture->first, place->solid, place->in_r.cell + past_r) * row;
    Index index = index_of(first + (place->in_t.cell + past_t));
    Index next_r = index_of((one_if(less(all(ON_GRID_LINE), place->in_r.fraction)) - past_r) * row);
    Index next_t = index_of(one_if(less(all(ON_GRID_LINE), place->in_t.fraction)) - past_t);
    EACH_LANE(lane) flags[lane] = 0;
    for (int term = 0; term < mixture->terms; term++) {
        EACH_LANE(lane) {
            if (mixture->terms > 1 && in_lane(&mixture->weights[term], lane) == 0) continue;
            const uint16_t *low = table->data.node_flags + table->term_offsets[term] * node + index.at[lane];
            const uint16_t *high = low + next_r.at[lane];
            flags[lane] |= low[0] | low[next_t.at[lane]] | high[0] | high[next_t.at[lane]];
        }
    }
}

#endif
