/* A batch in an axis table, LANES points at a time. The file that includes this names its entry as RUN. */
#ifndef EOSTAB_BATCH_H
#define EOSTAB_BATCH_H

#include "axis/batch.h"

size_t RUN(const Table *table, Job *job, size_t start) {
    size_t end = job->count - (job->count - start) % LANES;
    if (start < end) run_axis_batch(table, job, start, end);
    return end;
}

#endif
