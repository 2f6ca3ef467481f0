/* Lookups for any processor: single points, the ends of batches, and whole batches where there are no wide vectors. */
#include "internal.h"

#define LANES 1
#define RUN eostab_run_plain
#include "batch.h"
#include "point.h"

void eostab_answer_plain(const Table *table, const Query *query, Result *result) { answer_point(table, query, result); }
