/* The loops over a batch. Each locates one vector of points ahead, so that its cells arrive from memory while the
 * vector before it is computed. */
#ifndef EOSTAB_BATCH_H
#define EOSTAB_BATCH_H

#include "newton.h"

typedef struct {
    real first, second, status;
    Place place;
    Bracket bracket;
    const Mixture *mixture;
    Mixture own;
} Group;

/* The results of a vector of points. Those that were not wanted may be unset. */
typedef struct {
    real values[QUANTITIES];
    int32_t flags[LANES];
} Results;

INLINE void store_results(const Job *job, size_t point, const Results *results) {
    for (int k = 0; k < job->listed_count; k++)
        store(job->columns[job->listed[k]] + point, results->values[job->listed[k]]);
    if (job->flags) memcpy(job->flags + point, results->flags, sizeof results->flags);
}

/* The job's composition from one point on. */
INLINE const double *composition_at(const Job *job, size_t point) {
    return job->composition ? job->composition + point * job->point_stride : NULL;
}

enum { STREAM_AHEAD = 64 }; /* points */

/* The processor's own prefetching loses track of these among the random reads of the table. */
INLINE void prefetch_streams(const eostab_table *table, const Job *job, size_t point) {
    if (point % CACHE_LINE >= LANES) return;
    PREFETCH(job->first + point);
    PREFETCH(job->second + point);
    if (job->guess) PREFETCH(job->guess + point);
    for (int j = 0; job->point_stride && j < table->species_count; j++)
        PREFETCH(composition_at(job, point) + j * job->species_stride);
    for (int k = 0; k < job->listed_count; k++) PREFETCH(job->columns[job->listed[k]] + point);
}

/* A composition that all points share is worked out once, in the first group. */
INLINE void begin_group(const eostab_table *table, const Job *job, size_t point, const Group *earlier, Group *group) {
    if (earlier && job->point_stride == 0) {
        group->mixture = earlier->mixture;
    } else {
        mix(table, composition_at(job, point), job->point_stride, job->species_stride, &group->own);
        group->mixture = &group->own;
    }
    if (point + STREAM_AHEAD < job->count) prefetch_streams(table, job, point + STREAM_AHEAD);
    group->first = load(job->first + point);
    group->second = load(job->second + point);
}

ROUTINE void deliver_faults(const eostab_table *table, Job *job, size_t point, const Group *group,
                            const Results *results) {
    EACH_LANE(lane) {
        Result result;
        result.status = (int)in_lane(&group->status, lane);
        if (result.status == EOSTAB_OK) continue;
        for (int k = 0; k < job->listed_count; k++)
            result.values[job->listed[k]] = in_lane(&results->values[job->listed[k]], lane);
        result.flags = job->flags ? results->flags[lane] : 0;
        eostab_deliver(table, job, point + lane, in_lane(&group->first, lane), in_lane(&group->second, lane), &result);
    }
}

INLINE void finish_lookup(const eostab_table *table, Job *job, size_t point, const Group *group) {
    Potential potential;
    Results results;
    read_potential(table, group->mixture, &group->place, &potential);
    describe(table, group->mixture, &group->place, &potential, job->wanted, results.values, results.flags);
    store_results(job, point, &results);
    if (any(less(all(0), group->status))) deliver_faults(table, job, point, group, &results);
}

/* The searches come before any store, since a column may be the array of an input. */
ROUTINE void store_with_searches(const eostab_table *table, Job *job, size_t point, int solved,
                                 const Results *results) {
    Result searched[LANES];
    Query queries[LANES];
    EACH_LANE(lane) {
        if (solved >> lane & 1) continue;
        queries[lane] = eostab_query(job, point + lane);
        queries[lane].guess = in_lane(&results->values[Q_T], lane);
        eostab_search(table, &queries[lane], &searched[lane]);
    }
    store_results(job, point, results);
    EACH_LANE(lane) {
        if (solved >> lane & 1) continue;
        eostab_deliver(table, job, point + lane, queries[lane].first, queries[lane].second, &searched[lane]);
    }
}

INLINE void finish_inversion(const eostab_table *table, Job *job, size_t point, int target, Group *group) {
    Potential potential;
    Results results;
    mask solved =
        solve_isochore(table, group->mixture, target, group->second, &group->bracket, &group->place, &potential);
    solved &= at_most(group->status, all(0));
    describe(table, group->mixture, &group->place, &potential, job->wanted, results.values, results.flags);
    if (every(solved))
        store_results(job, point, &results);
    else
        store_with_searches(table, job, point, lanes_of(solved), &results);
}

INLINE void run_pair(const eostab_table *table, Job *job, int pair, size_t start, size_t end) {
    const int target = pair - EOSTAB_RHO_ENERGY;
    Group groups[2], *next = &groups[0], *ready = NULL;
    for (size_t point = start; point <= end; point += LANES) {
        if (point < end) {
            begin_group(table, job, point, ready, next);
            if (pair == RHO_AND_T) {
                next->status = locate(table, next->mixture, next->first, next->second, &next->place);
            } else {
                real guess = job->guess ? load(job->guess + point) : all(0);
                next->status =
                    aim(table, next->mixture, target, next->first, &next->second, guess, &next->place, &next->bracket);
            }
            prefetch_cells(table, next->mixture, &next->place);
        }
        if (ready && pair == RHO_AND_T) finish_lookup(table, job, point - LANES, ready);
        if (ready && pair != RHO_AND_T) finish_inversion(table, job, point - LANES, target, ready);
        ready = next;
        next = &groups[next == groups];
    }
}

/* A constant pair lets the compiler drop the formulas of the other targets. */
#define RUNNER(name, pair)                                                                                             \
    ROUTINE void name(const eostab_table *table, Job *job, size_t start, size_t end) {                                 \
        run_pair(table, job, pair, start, end);                                                                        \
    }
RUNNER(run_lookups, RHO_AND_T)
RUNNER(run_energies, EOSTAB_RHO_ENERGY)
RUNNER(run_pressures, EOSTAB_RHO_PRESSURE)
RUNNER(run_entropies, EOSTAB_RHO_ENTROPY)
RUNNER(run_enthalpies, EOSTAB_RHO_ENTHALPY)

size_t RUN(const eostab_table *table, Job *job, size_t start) {
    size_t end = job->count - (job->count - start) % LANES;
    if (start == end) return end;
    switch (job->pair) {
    case RHO_AND_T: run_lookups(table, job, start, end); break;
    case EOSTAB_RHO_ENERGY: run_energies(table, job, start, end); break;
    case EOSTAB_RHO_PRESSURE: run_pressures(table, job, start, end); break;
    case EOSTAB_RHO_ENTROPY: run_entropies(table, job, start, end); break;
    case EOSTAB_RHO_ENTHALPY: run_enthalpies(table, job, start, end); break;
    default: return start;
    }
    return end;
}

#endif
