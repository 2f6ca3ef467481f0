/* Reads an axis table at its own nodes, where nothing need be interpolated in r or t. For the survey and the guide. */
#ifndef EOSTAB_AXIS_NODES_H
#define EOSTAB_AXIS_NODES_H

#include "surface.h"

/* A composition on the grid of nodes, or on a line of it, with the terms of its sum that are not zero. */
typedef struct {
    AxisMixture mixture;
    int count;
    size_t nodes[MAX_WIDTH];
    double weights[MAX_WIDTH];
} Blend;

ROUTINE void mixture_at_node(const Table *table, size_t node, AxisMixture *mixture) {
    const Composition given = of_fractions(numbers(table, FRACTIONS) + node * (size_t)table->species_count, 0, 1);
    read_axis_mixture(table, &given, mixture);
}

INLINE size_t step_on(const CompositionAxis *axis, size_t node) { return node / axis->stride % (size_t)axis->points; }

/* The node itself if `axis` is NULL, or else half way to the next on that axis. */
ROUTINE void blend_at(const Table *table, size_t node, const CompositionAxis *axis, Blend *b) {
    AxisMixture *mixture = &b->mixture;
    mixture_at_node(table, node, mixture);
    for (int a = 0; a < table->axis_count; a++) {
        const double *value = numbers(table, AXIS_VALUES + a) + step_on(&table->axes[a], node);
        mixture->on_axis[a] = &table->axes[a] == axis ? 0.5 * (value[0] + value[1]) : value[0];
        mixture->balance = greater(mixture->balance - (mixture->on_axis[a] - value[0]), 0);
    }
    if (axis) average_species(table, mixture);
    weigh_nodes(table, mixture);
    if (mixture->terms == 1) mixture->weights[0] = 1;
    b->count = 0;
    for (int term = 0; term < mixture->terms && b->count < MAX_WIDTH; term++) {
        b->nodes[b->count] = (size_t)mixture->first + table->term_offsets[term];
        b->weights[b->count] = mixture->weights[term];
        b->count += mixture->weights[term] != 0;
    }
}

/* At node i of the density axis, whose density is rho, and node j of the T axis. */
INLINE Potential potential_at_node(const Table *table, const Blend *b, int phase, size_t i, size_t j, double rho) {
    double cold[3] = {0}, g[NODE_SIZE - 1] = {0};
    for (int k = 0; k < b->count; k++) {
        size_t row = (size_t)row_number(table, (double)b->nodes[k], phase, (double)i);
        const double *thermal = numbers(table, THERMAL) + (row * table->T_count + j) * NODE_SIZE;
        for (int d = 0; d < 3; d++) cold[d] += b->weights[k] * numbers(table, COLD)[3 * row + (size_t)d];
        for (int d = 0; d < NODE_SIZE - 1; d++) g[d] += b->weights[k] * thermal[d];
    }
    Potential p;
    Index node = {{j * AT_SIZE}};
    begin_potential(&b->mixture.common, cold, rho, &p);
    potential_at_T_node(table, &node, &p);
    p.g = g[0];
    p.g_t = g[1];
    p.g_tt = g[2];
    p.g_r = g[3];
    p.g_rt = g[4];
    p.g_rr = g[6];
    return p;
}

#endif
