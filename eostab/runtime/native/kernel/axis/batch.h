/* The loop over a batch in an axis table. It locates one vector of points ahead, so that its cells arrive from memory
 * while the vector before it is computed. */
#ifndef EOSTAB_AXIS_BATCH_H
#define EOSTAB_AXIS_BATCH_H

#include "../columns.h"
#include "newton.h"

typedef struct {
    Inputs inputs;
    Place place;
    Bracket bracket;
    const AxisMixture *mixture;
    AxisMixture own;
} AxisGroup;

/* A composition that all points share is worked out once, in the first group. */
INLINE void begin_axis_group(const Table *table, const Job *job, int pair, size_t point, const AxisGroup *earlier,
                             AxisGroup *group) {
    Inputs *in = &group->inputs;
    if (earlier && job->composition.point_stride == 0) {
        group->mixture = earlier->mixture;
    } else {
        Composition given = composition_from(job->composition, point);
        read_axis_mixture(table, &given, &group->own);
        group->mixture = &group->own;
    }
    prefetch_streams(table, job, point);
    in->first = load(job->first + point);
    in->second = load(job->second + point);
    if (pair == RHO_AND_T) {
        in->status = locate(table, &group->mixture->common, in->first, in->second, &group->place);
        index_cells(table, group->mixture, &group->place);
    } else {
        real guess = job->guess ? load(job->guess + point) : all(0);
        in->status = begin_inversion(table, group->mixture, target_of(pair), in->first, &in->second, guess,
                                     &group->place, &group->bracket);
    }
    prefetch_cells(table, group->mixture, &group->place);
}

INLINE void finish_axis_group(const Table *table, Job *job, int pair, size_t point, AxisGroup *group) {
    Potential potential;
    Results results;
    mask solved = no_lanes();
    if (pair == RHO_AND_T)
        read_potential(table, group->mixture, &group->place, &potential);
    else
        solved = solve_isochore(table, group->mixture, target_of(pair), group->inputs.second, &group->bracket,
                                &group->place, &potential);
    axis_results(table, group->mixture, &group->place, &potential, job->wanted, results.values, results.flags);
    if (pair == RHO_AND_T)
        store_lookup(table, job, point, &group->inputs, &group->mixture->common, &results);
    else
        store_inversion(table, job, point, &group->inputs, solved, &results);
}

INLINE void run_pair(const Table *table, Job *job, int pair, size_t start, size_t end) {
    AxisGroup groups[2], *next = &groups[0], *ready = NULL;
    for (size_t point = start; point <= end; point += LANES) {
        if (point < end) begin_axis_group(table, job, pair, point, ready, next);
        if (ready) finish_axis_group(table, job, pair, point - LANES, ready);
        ready = next;
        next = &groups[next == groups];
    }
}

/* A constant pair lets the compiler drop the formulas of the other targets. The two commonest get such a copy. */
ROUTINE void run_lookups(const Table *table, Job *job, size_t start, size_t end) {
    run_pair(table, job, RHO_AND_T, start, end);
}

ROUTINE void run_energies(const Table *table, Job *job, size_t start, size_t end) {
    run_pair(table, job, EOSTAB_RHO_ENERGY, start, end);
}

ROUTINE void run_axis_batch(const Table *table, Job *job, size_t start, size_t end) {
    if (job->pair == RHO_AND_T)
        run_lookups(table, job, start, end);
    else if (job->pair == EOSTAB_RHO_ENERGY)
        run_energies(table, job, start, end);
    else
        run_pair(table, job, job->pair, start, end);
}

#endif
