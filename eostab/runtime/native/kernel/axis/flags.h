/* The flags of a point in an axis table, from those of the nodes around it. */
#ifndef EOSTAB_AXIS_FLAGS_H
#define EOSTAB_AXIS_FLAGS_H

#include "fields.h"
#include "surface.h"

static const double ON_GRID_LINE = 1e-11; /* of a cell's width */

/* A composition node lends no flags if its weight is under the first of these, and its part of c_V under the second.
 * The second matters because a trace of light ions can rule the c_V of a crystal. */
static const double NEGLIGIBLE_WEIGHT = 1e-6, NEGLIGIBLE_HEAT = 1e-3;

INLINE double heat_at_node(const Table *table, size_t place) {
    const double *g = numbers(table, THERMAL) + place * NODE_SIZE;
    return g[1] + g[2];
}

/* The flags at one place among the nodes of phase, r and t, where `place` counts from the mixture's first node. */
ROUTINE int blend_flags(const Table *table, int array, const AxisMixture *mixture, int lane, size_t place) {
    const uint16_t *node_flags = (const uint16_t *)array_at(table, array);
    const size_t node = table->phases * table->rho_count * table->T_count;
    int flags = 0, doubtful = 0;
    for (int term = 0; term < mixture->terms; term++) {
        double weight = fabs(in_lane(&mixture->weights[term], lane));
        int own = node_flags[place + table->term_offsets[term] * node];
        flags |= weight >= NEGLIGIBLE_WEIGHT ? own : 0;
        doubtful |= weight > 0 ? own : 0;
    }
    if (doubtful == flags) return flags;
    double heat = 0;
    for (int term = 0; term < mixture->terms; term++)
        heat += in_lane(&mixture->weights[term], lane) * heat_at_node(table, place + table->term_offsets[term] * node);
    for (int term = 0; term < mixture->terms; term++) {
        size_t own = place + table->term_offsets[term] * node;
        if (fabs(in_lane(&mixture->weights[term], lane) * heat_at_node(table, own)) > NEGLIGIBLE_HEAT * fabs(heat))
            flags |= node_flags[own];
    }
    return flags;
}

INLINE void prefetch_flags(const Table *table, const Place *place) {
    const uint16_t *flags = (const uint16_t *)array_at(table, NODE_FLAGS) + place->thermal.at[0] / NODE_SIZE;
    PREFETCH(flags);
    PREFETCH(flags + table->T_count);
}

/* The union over the corners of the point's cell. On a grid line, only the nodes on that line count. */
INLINE void cell_flags(const Table *table, int array, const AxisMixture *mixture, const Place *place, int32_t *flags) {
    const uint16_t *node_flags = (const uint16_t *)array_at(table, array);
    const double row = (double)table->T_count;
    real past_r = one_if(less(all(1 - ON_GRID_LINE), place->in_r.fraction));
    real past_t = one_if(less(all(1 - ON_GRID_LINE), place->in_t.fraction));
    real first = row_number(table, mixture->first, place->solid, place->in_r.cell + past_r) * row;
    Index index = index_of(first + (place->in_t.cell + past_t));
    Index next_r = index_of((one_if(less(all(ON_GRID_LINE), place->in_r.fraction)) - past_r) * row);
    Index next_t = index_of(one_if(less(all(ON_GRID_LINE), place->in_t.fraction)) - past_t);
    EACH_LANE(lane) {
        flags[lane] = 0;
        UNROLLED for (size_t corner = 0; corner < 4; corner++) {
            size_t at = index.at[lane] + corner / 2 * next_r.at[lane] + corner % 2 * next_t.at[lane];
            flags[lane] |= mixture->terms == 1 ? node_flags[at] : blend_flags(table, array, mixture, lane, at);
        }
    }
}

/* The solid fraction in the melting band. The band's heat comes from both phases, so either can make it stabilised. */
ROUTINE void fill_band(const Table *table, const AxisMixture *mixture, const Place *place, Wanted wanted, real *values,
                       int32_t *flags) {
    const mask inside = is_in_band(table, &mixture->common, place);
    if (!any(inside)) return;
    real B[3];
    band_shape(-band_position(table, &mixture->common, place), B);
    values[Q_solid_fraction] = pick(inside, B[1], place->solid);
    if (!(wanted & want_flags())) return;
    Place other = *place;
    int32_t others[LANES];
    other.solid = pick(inside, 1.0 - place->solid, place->solid);
    cell_flags(table, NODE_FLAGS, mixture, &other, others);
    EACH_LANE(lane) flags[lane] |= others[lane] & EOSTAB_FLAG_STABILIZED;
}

ROUTINE void fill_equilibrium(const Table *table, const AxisMixture *mixture, const Place *place, Wanted wanted,
                              real *values, int32_t *flags) {
    int32_t high[LANES];
    fill_equilibrium_means(table, mixture, place, wanted, values);
    if (!(wanted & want_flags())) return;
    cell_flags(table, HIGH_FLAGS, mixture, place, high);
    /* The highest bits are the kernel's own. */
    EACH_LANE(lane) flags[lane] |= (high[lane] & 0x3fff) << 16;
}

INLINE void axis_results(const Table *table, const AxisMixture *mixture, const Place *place, const Potential *p,
                         Wanted wanted, real *values, int32_t *flags) {
    fill_values(table, &mixture->common, place, p, wanted, values);
    if (wanted & want_flags()) {
        cell_flags(table, NODE_FLAGS, mixture, place, flags);
        add_flags(state_flags(&mixture->common, p), flags);
    }
    if (is_near_band(table, &mixture->common, place) || is_in_equilibrium(table)) {
        const Place own_place = *place; /* a copy, so that the caller's own can stay in registers */
        fill_band(table, mixture, &own_place, wanted, values, flags);
        if (is_in_equilibrium(table)) fill_equilibrium(table, mixture, &own_place, wanted, values, flags);
    }
}

#endif
