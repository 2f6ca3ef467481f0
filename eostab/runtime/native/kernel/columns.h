/* Moves a vector of points between a batch's arrays and the kernel. */
#ifndef EOSTAB_COLUMNS_H
#define EOSTAB_COLUMNS_H

#include "internal.h"
#include "mixture.h"

/* The results of a vector of points. Those that were not wanted may be unset. */
typedef struct {
    real values[QUANTITIES];
    int32_t flags[LANES];
} Results;

enum { STREAM_AHEAD = 64 }; /* points */

/* The processor's own prefetching loses track of these among the random reads of the table. */
INLINE void prefetch_streams(const Table *table, const Job *job, size_t point) {
    const Composition *given = &job->composition;
    point += STREAM_AHEAD;
    if (point >= job->count || point % CACHE_LINE >= LANES) return;
    PREFETCH(job->first + point);
    PREFETCH(job->second + point);
    if (job->guess) PREFETCH(job->guess + point);
    for (int j = 0; given->x && given->point_stride && j < table->species_count; j++)
        PREFETCH(given->x + point * given->point_stride + (size_t)j * given->species_stride);
    for (int k = 0; k < job->listed_count; k++) PREFETCH(job->columns[job->listed[k]] + point);
}

INLINE void store_results(const Job *job, size_t point, const Results *results) {
    for (int k = 0; k < job->listed_count; k++)
        store(job->columns[job->listed[k]] + point, results->values[job->listed[k]]);
    if (job->flags) memcpy(job->flags + point, results->flags, sizeof results->flags);
}

/* The inputs of a vector of points, kept because a column may be the array of an input. */
typedef struct {
    real first, second, status;
} Inputs;

/* Applies the policy to the faulty lanes of a lookup that has been stored. */
ROUTINE void deliver_faults(const Table *table, Job *job, size_t point, const Inputs *inputs, const Mixture *mixture,
                            const Results *results) {
    EACH_LANE(lane) {
        Result result;
        result.status = (int)in_lane(&inputs->status, lane);
        if (result.status == EOSTAB_OK) continue;
        for (int k = 0; k < job->listed_count; k++)
            result.values[job->listed[k]] = in_lane(&results->values[job->listed[k]], lane);
        result.values[Q_rho] = in_lane(&results->values[Q_rho], lane);
        result.values[Q_T] = in_lane(&results->values[Q_T], lane);
        result.flags = job->flags ? results->flags[lane] : (int32_t)in_lane(&mixture->notes, lane);
        eostab_deliver(table, job, point + (size_t)lane, in_lane(&inputs->first, lane), in_lane(&inputs->second, lane),
                       &result);
    }
}

/* Stores an inversion, with the general search for each lane that is not in `solved`. The searches come first, since
 * a column may be the array of an input. */
ROUTINE void store_with_searches(const Table *table, Job *job, size_t point, int solved, const Results *results) {
    Result searched[LANES];
    Query queries[LANES];
    EACH_LANE(lane) {
        if (solved >> lane & 1) continue;
        queries[lane] = eostab_query(job, point + (size_t)lane);
        queries[lane].guess = in_lane(&results->values[Q_T], lane);
        eostab_search(table, &queries[lane], &searched[lane]);
    }
    store_results(job, point, results);
    EACH_LANE(lane) {
        if (solved >> lane & 1) continue;
        eostab_deliver(table, job, point + (size_t)lane, queries[lane].first, queries[lane].second, &searched[lane]);
    }
}

INLINE void store_lookup(const Table *table, Job *job, size_t point, const Inputs *inputs, const Mixture *mixture,
                         const Results *results) {
    store_results(job, point, results);
    if (any(less(all(0), inputs->status))) deliver_faults(table, job, point, inputs, mixture, results);
}

INLINE void store_inversion(const Table *table, Job *job, size_t point, const Inputs *inputs, mask solved,
                            const Results *results) {
    solved &= at_most(inputs->status, all(0));
    if (every(solved))
        store_results(job, point, results);
    else
        store_with_searches(table, job, point, lanes_of(solved), results);
}

#endif
