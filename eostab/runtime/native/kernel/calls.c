/* The public calls for lookup and inversion: their arguments, the choice of code, and the out-of-range policy. */
#include <math.h>
#include <string.h>

#include "internal.h"

const char *eostab_message(int status) {
    switch (status) {
    case EOSTAB_OK: return "success";
    case EOSTAB_NO_SOLUTION: return "no state in the table reaches the target";
    case EOSTAB_COMPOSITION_OUT_OF_RANGE: return "a mass fraction is outside the table's range";
    case EOSTAB_T_OUT_OF_RANGE: return "the temperature is outside the table's range";
    case EOSTAB_RHO_OUT_OF_RANGE: return "the density is outside the table's range";
    case EOSTAB_COMPOSITION_NOT_SPANNED: return "a species that the table holds fixed has another mass fraction";
    case EOSTAB_INVALID_COMPOSITION: return "mass fractions must be between 0 and 1, and sum to 1";
    case EOSTAB_INVALID_INPUT: return "an input is NaN or infinite, or a density or temperature is not positive";
    case EOSTAB_BAD_ARGUMENT: return "a pointer that is needed is NULL, or a constant is unknown";
    case EOSTAB_NO_MEMORY: return "not enough memory";
    case EOSTAB_DAMAGED_TABLE: return "the table is damaged";
    case EOSTAB_UNREADABLE_FILE: return "the file cannot be read";
    case EOSTAB_NOT_A_TABLE: return "the file is not an eostab table";
    case EOSTAB_NEWER_FORMAT: return "the table has a newer format than this version of eostab reads";
    default: return "unknown status";
    }
}

/* A faulty point arrives as the nearest state in the table. Returns the status that the caller is to see. */
static int apply_policy(const eostab_table *table, int pair, double first, double second, Result *result) {
    int status = result->status;
    if (status == EOSTAB_OK) return status;
    int32_t cause = status == EOSTAB_NO_SOLUTION          ? EOSTAB_FLAG_NO_SOLUTION
                    : status < EOSTAB_INVALID_COMPOSITION ? EOSTAB_FLAG_OUT_OF_RANGE
                                                          : EOSTAB_FLAG_INVALID_INPUT;
    if (table->policy == EOSTAB_POLICY_CLAMP && status <= EOSTAB_RHO_OUT_OF_RANGE) {
        result->flags |= cause | EOSTAB_FLAG_CLAMPED;
        return EOSTAB_OK;
    }
    for (int q = 0; q < QUANTITIES; q++) result->values[q] = NAN;
    if (pair <= EOSTAB_RHO_ENTHALPY) result->values[Q_RHO] = first;
    if (pair == RHO_AND_T) result->values[Q_T] = second;
    if (pair == EOSTAB_T_PRESSURE || pair == EOSTAB_T_ENTHALPY) result->values[Q_T] = first;
    result->flags = cause | (pair == RHO_AND_T || cause == EOSTAB_FLAG_INVALID_INPUT ? 0 : EOSTAB_FLAG_NO_SOLUTION);
    return table->policy == EOSTAB_POLICY_NAN ? EOSTAB_OK : status;
}

Query eostab_query(const Job *job, size_t point) {
    Query query = {job->pair, job->first[point], job->second[point], 0, NULL, job->species_stride, job->wanted};
    if (job->guess) query.guess = job->guess[point];
    if (job->composition) query.composition = job->composition + point * job->point_stride;
    return query;
}

void eostab_deliver(const eostab_table *table, Job *job, size_t point, double first, double second, Result *result) {
    int status = apply_policy(table, job->pair, first, second, result);
    for (int k = 0; k < job->listed_count; k++) job->columns[job->listed[k]][point] = result->values[job->listed[k]];
    if (job->flags) job->flags[point] = result->flags;
    if (status != EOSTAB_OK && point < job->failed) {
        job->status = status;
        job->failed = point;
    }
}

static int run(const eostab_table *table, Job *job) {
    size_t point = 0;
    job->status = EOSTAB_OK;
    job->failed = job->count;
#ifdef HAVE_X86_VECTORS
    if (table->instructions >= EOSTAB_AVX512) point = eostab_run_avx512(table, job, point);
    if (table->instructions >= EOSTAB_AVX2) point = eostab_run_avx2(table, job, point);
#endif
    for (point = eostab_run_plain(table, job, point); point < job->count; point++) {
        Result result;
        Query query = eostab_query(job, point);
        eostab_search(table, &query, &result);
        eostab_deliver(table, job, point, query.first, query.second, &result);
    }
    return job->status;
}

static int can_serve(const eostab_table *table, const double *composition) {
    return table && (composition || table->axis_count == 0);
}

static int is_pair(int pair) { return pair >= EOSTAB_RHO_ENERGY && pair <= EOSTAB_PRESSURE_ENTHALPY; }

static int run_batch(const eostab_table *table, int pair, size_t count, const double *first, const double *second,
                     const double *guess, const double *composition, size_t point_stride, size_t species_stride,
                     const eostab_columns *out, size_t *failed) {
    Job job;
    if (failed) *failed = count;
    if (!table || !out || (count && !(first && second && can_serve(table, composition)))) return EOSTAB_BAD_ARGUMENT;
    job.pair = pair;
    job.count = count;
    job.first = first;
    job.second = second;
    job.guess = guess;
    job.composition = composition;
    job.point_stride = composition ? point_stride : 0;
    job.species_stride = species_stride;
    memcpy(job.columns, out, sizeof job.columns);
    job.flags = out->flags;
    job.wanted = out->flags ? WANT_FLAGS : 0;
    job.listed_count = 0;
    for (int q = 0; q < QUANTITIES; q++) {
        if (!job.columns[q]) continue;
        job.wanted |= WANT(q);
        job.listed[job.listed_count++] = q;
    }
    int status = run(table, &job);
    if (failed) *failed = job.failed;
    return status;
}

int eostab_evaluate_batch(const eostab_table *table, size_t count, const double *rho, const double *T,
                          const double *composition, size_t point_stride, size_t species_stride,
                          const eostab_columns *out, size_t *failed) {
    return run_batch(table, RHO_AND_T, count, rho, T, NULL, composition, point_stride, species_stride, out, failed);
}

int eostab_invert_batch(const eostab_table *table, int pair, size_t count, const double *first, const double *second,
                        const double *guess, const double *composition, size_t point_stride, size_t species_stride,
                        const eostab_columns *out, size_t *failed) {
    return run_batch(is_pair(pair) ? table : NULL, pair, count, first, second, guess, composition, point_stride,
                     species_stride, out, failed);
}

static int run_point(const eostab_table *table, int pair, double first, double second, double guess,
                     const double *composition, int extras, eostab_state *state) {
    if (!can_serve(table, composition) || !state || (extras & ~(EOSTAB_WITH_ETA | EOSTAB_WITH_COUPLING)))
        return EOSTAB_BAD_ARGUMENT;
    Query query = {pair, first, second, guess, composition, 1, ~0ul};
    Result result;
    if (!(extras & EOSTAB_WITH_ETA)) query.wanted &= ~WANT(Q_ETA);
    if (!(extras & EOSTAB_WITH_COUPLING)) query.wanted &= ~WANT(Q_COUPLING);
    result.values[Q_ETA] = result.values[Q_COUPLING] = NAN;
    (pair == RHO_AND_T ? eostab_look_up : eostab_solve)(table, &query, &result);
    int status = apply_policy(table, pair, first, second, &result);
    memcpy(state, result.values, sizeof result.values);
    state->flags = result.flags;
    return status;
}

int eostab_evaluate(const eostab_table *table, double rho, double T, const double *composition, int extras,
                    eostab_state *state) {
    return run_point(table, RHO_AND_T, rho, T, 0, composition, extras, state);
}

int eostab_invert(const eostab_table *table, int pair, double first, double second, double guess,
                  const double *composition, int extras, eostab_state *state) {
    return is_pair(pair) ? run_point(table, pair, first, second, guess, composition, extras, state)
                         : EOSTAB_BAD_ARGUMENT;
}
