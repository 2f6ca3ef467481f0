/* The composition of matter in nuclear equilibrium, which a table over Y_e stores beside the free energy. */
#ifndef EOSTAB_AXIS_FIELDS_H
#define EOSTAB_AXIS_FIELDS_H

#include "cells.h"

/* One of the numbers of a Y_e node, summed over the nodes of a lane's mixture. The sum is rounded as the file's numbers
 * are, so that a table fixed at this Y_e gives the same results. */
INLINE float blend_field(const Table *table, const AxisMixture *mixture, int lane, size_t entry) {
    const size_t node = table->rho_count * table->T_count * FIELDS_PER_NODE * FIELD_SIZE;
    const float *first = (const float *)array_at(table, FIELDS) + (size_t)in_lane(&mixture->first, lane) * node;
    double sum = 0;
    if (mixture->terms == 1) return first[entry];
    for (int term = 0; term < mixture->terms; term++)
        sum += in_lane(&mixture->weights[term], lane) * first[entry + table->term_offsets[term] * node];
    return (float)sum;
}

/* Bicubic Hermite interpolation in r and t. */
ROUTINE real read_field(const Table *table, const AxisMixture *mixture, const Place *place, int field) {
    const Weights in_r = cubic_weights(&place->in_r), in_t = cubic_weights(&place->in_t);
    const Index cell = index_of(place->in_r.cell * (double)table->T_count + place->in_t.cell);
    real along_t[CELL_SIZE], along_r[CELL_SIZE];
    for (int k = 0; k < CELL_SIZE; k++) along_t[k] = along_r[k] = all(0);
    /* Each of j and i counts through the value and slope at the cell's start, and then at its end. */
    for (size_t j = 0; j < 4; j++) {
        for (size_t i = 0; i < 4; i++) {
            double lanes[LANES];
            EACH_LANE(lane) {
                const size_t node = cell.at[lane] + i / 2 * table->T_count + j / 2;
                const size_t entry = (node * FIELDS_PER_NODE + (size_t)field) * FIELD_SIZE + i % 2 * 2 + j % 2;
                lanes[lane] = blend_field(table, mixture, lane, entry);
            }
            along_r[i / 2 * RISE + i % 2] = load(lanes);
        }
        along_r[RISE] = along_r[RISE] - along_r[START];
        along_t[j / 2 * RISE + j % 2] = interpolate(&in_r, 0, along_r);
    }
    along_t[RISE] = along_t[RISE] - along_t[START];
    return interpolate(&in_t, 0, along_t);
}

/* Replaces the quantities that in other tables follow from the given composition. */
ROUTINE void fill_equilibrium_means(const Table *table, const AxisMixture *mixture, const Place *place, Wanted wanted,
                                    real *values) {
    if (wanted & want_range(Q_abar, Q_zbar)) {
        values[Q_abar] = 1.0 / clamp(read_field(table, mixture, place, INVERSE_ABAR), 1e-3, 1);
        values[Q_zbar] = values[Q_abar] * mixture->common.ye;
    }
    if (wanted & want(Q_coupling))
        values[Q_coupling] = exponential(LN_GAMMA_E + place->r / 3.0 - place->t) *
                             greater(read_field(table, mixture, place, COUPLING_FACTOR), all(1));
}

#endif
