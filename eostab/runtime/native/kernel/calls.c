/* The public calls for lookup and inversion: their arguments, and the choice of the code that serves them. */
#include "internal.h"
#include "policy.h"

static void answer(const Table *table, const Query *query, Result *result) {
#ifdef EOSTAB_X86_VECTORS
    if (table->instructions >= EOSTAB_AVX2) {
        (table->has_ions ? eostab_answer_species_avx2 : eostab_answer_axis_avx2)(table, query, result);
        return;
    }
#endif
    eostab_answer_plain(table, query, result);
}

Query eostab_query(const Job *job, size_t point) {
    return query_of(job->pair, job->first[point], job->second[point], job->guess ? job->guess[point] : 0,
                    composition_from(job->composition, point), job->wanted);
}

/* Keeps the status of the job's first point that failed. */
static void note_status(Job *job, size_t point, int status) {
    if (status == EOSTAB_OK || point >= job->failed) return;
    job->status = status;
    job->failed = point;
}

void eostab_deliver(const Table *table, Job *job, size_t point, double first, double second, Result *result) {
    if (result->status != EOSTAB_OK) note_status(job, point, apply_policy(table, job->pair, first, second, result));
    for (int k = 0; k < job->listed_count; k++) job->columns[job->listed[k]][point] = result->values[job->listed[k]];
    if (job->flags) job->flags[point] = result->flags;
}

/* In an axis table, the widest vectors take what they can. What they leave, or do not serve, goes point by point. */
static int run(const Table *table, Job *job, size_t *failed) {
    size_t point = 0;
    if (!table->has_ions && rho_is_first(job->pair) && !(job->wanted & want(Q_latent_heat))) {
#ifdef EOSTAB_X86_VECTORS
        if (table->instructions >= EOSTAB_AVX512) point = eostab_run_avx512(table, job, point);
        if (table->instructions >= EOSTAB_AVX2) point = eostab_run_avx2(table, job, point);
#endif
        point = eostab_run_plain(table, job, point);
    }
    for (; point < job->count; point++) {
        Result result;
        Query query = eostab_query(job, point);
        answer(table, &query, &result);
        eostab_deliver(table, job, point, query.first, query.second, &result);
    }
    if (failed) *failed = job->failed;
    return job->status;
}

static int begin_job(const Table *table, int pair, size_t count, const double *first, const double *second,
                     Composition composition, Job *job, size_t *failed) {
    memset(job, 0, sizeof *job);
    job->pair = pair;
    job->count = job->failed = count;
    job->first = first;
    job->second = second;
    job->composition = composition;
    if (failed) *failed = count;
    if (!table || (count && !(first && second))) return EOSTAB_BAD_ARGUMENT;
    return count ? check_form(table, &composition) : EOSTAB_OK;
}

static int run_batch(const eostab_table *handle, int pair, size_t count, const double *first, const double *second,
                     const double *guess, Composition composition, const eostab_columns *out, size_t *failed) {
    Job job;
    int status = begin_job(out ? table_of(handle) : NULL, pair, count, first, second, composition, &job, failed);
    if (status != EOSTAB_OK) return status;
    job.guess = guess;
    memcpy(job.columns, out, sizeof job.columns);
    job.flags = out->flags;
    job.wanted = out->flags ? want_flags() : 0;
    for (int q = 0; q < QUANTITIES; q++) {
        if (!job.columns[q]) continue;
        job.wanted |= want(q);
        job.listed[job.listed_count++] = q;
    }
    return run(table_of(handle), &job, failed);
}

ROUTINE int run_point(const eostab_table *handle, int pair, double first, double second, double guess,
                      Composition composition, int extras, eostab_state *state) {
    Query query;
    int status = begin_point(table_of(handle), pair, first, second, guess, composition, extras, state, &query);
    if (status != EOSTAB_OK) return status;
    answer(table_of(handle), &query, result_in(state));
    return finish_point(table_of(handle), &query, state);
}

INLINE int run_fractions(const eostab_table *handle, int pair, double first, double second, double guess,
                         const double *x, int extras, eostab_state *state) {
#ifdef EOSTAB_X86_VECTORS
    if (handle && table_of(handle)->has_ions && table_of(handle)->instructions >= EOSTAB_AVX2)
        return eostab_call_species_avx2(table_of(handle), pair, first, second, guess, x, extras, state);
#endif
    return run_point(handle, pair, first, second, guess, of_fractions(x, 0, 1), extras, state);
}

/* An unknown pair, or a missing array of the average ion, is passed on as a missing table: a bad argument. */
static const eostab_table *only_if(int is_sound, const eostab_table *table) { return is_sound ? table : NULL; }

int eostab_evaluate(const eostab_table *table, double rho, double T, const double *composition, int extras,
                    eostab_state *state) {
    return run_fractions(table, RHO_AND_T, rho, T, 0, composition, extras, state);
}

int eostab_invert(const eostab_table *table, int pair, double first, double second, double guess,
                  const double *composition, int extras, eostab_state *state) {
    return run_fractions(only_if(is_inversion(pair), table), pair, first, second, guess, composition, extras, state);
}

int eostab_evaluate_average(const eostab_table *table, double rho, double T, double abar, double zbar, int extras,
                            eostab_state *state) {
    return run_point(table, RHO_AND_T, rho, T, 0, of_average_ion(&abar, &zbar, 0), extras, state);
}

int eostab_invert_average(const eostab_table *table, int pair, double first, double second, double guess, double abar,
                          double zbar, int extras, eostab_state *state) {
    return run_point(only_if(is_inversion(pair), table), pair, first, second, guess, of_average_ion(&abar, &zbar, 0),
                     extras, state);
}

int eostab_evaluate_batch(const eostab_table *table, size_t count, const double *rho, const double *T,
                          const double *composition, size_t point_stride, size_t species_stride,
                          const eostab_columns *out, size_t *failed) {
    return run_batch(table, RHO_AND_T, count, rho, T, NULL, of_fractions(composition, point_stride, species_stride),
                     out, failed);
}

int eostab_invert_batch(const eostab_table *table, int pair, size_t count, const double *first, const double *second,
                        const double *guess, const double *composition, size_t point_stride, size_t species_stride,
                        const eostab_columns *out, size_t *failed) {
    return run_batch(only_if(is_inversion(pair), table), pair, count, first, second, guess,
                     of_fractions(composition, point_stride, species_stride), out, failed);
}

int eostab_evaluate_average_batch(const eostab_table *table, size_t count, const double *rho, const double *T,
                                  const double *abar, const double *zbar, size_t stride, const eostab_columns *out,
                                  size_t *failed) {
    return run_batch(only_if(!count || (abar && zbar), table), RHO_AND_T, count, rho, T, NULL,
                     of_average_ion(abar, zbar, stride), out, failed);
}

int eostab_invert_average_batch(const eostab_table *table, int pair, size_t count, const double *first,
                                const double *second, const double *guess, const double *abar, const double *zbar,
                                size_t stride, const eostab_columns *out, size_t *failed) {
    return run_batch(only_if(is_inversion(pair) && (!count || (abar && zbar)), table), pair, count, first, second,
                     guess, of_average_ion(abar, zbar, stride), out, failed);
}

int eostab_differentiate(const Table *table, size_t count, const double *rho, const double *T, Composition composition,
                         double *const *results, size_t point_stride, size_t species_stride, size_t *failed) {
    Job job;
    int status = begin_job(table, RHO_AND_T, count, rho, T, composition, &job, failed);
    if (table && !table->any_mixture) return EOSTAB_NOT_IN_TABLE;
    if (status != EOSTAB_OK) return status;
    for (size_t point = 0; point < count; point++) {
        double *to[BY_FRACTION];
        for (int k = 0; k < BY_FRACTION; k++) to[k] = results[k] ? results[k] + point * point_stride : NULL;
        const Query query =
            derivatives_query(rho[point], T[point], composition_from(composition, point), to, species_stride);
        Result result;
        answer(table, &query, &result);
        note_status(&job, point, finish_derivatives(table, &query, &result));
    }
    if (failed) *failed = job.failed;
    return job.status;
}

int eostab_composition_derivatives_batch(const eostab_table *table, size_t count, const double *rho, const double *T,
                                         const double *composition, size_t point_stride, size_t species_stride,
                                         double *dP_dX, double *de_dX, double *dF_dX, size_t out_point_stride,
                                         size_t out_species_stride, size_t *failed) {
    double *const results[BY_FRACTION] = {dP_dX, de_dX, dF_dX, NULL};
    return eostab_differentiate(table_of(table), count, rho, T, of_fractions(composition, point_stride, species_stride),
                                results, out_point_stride, out_species_stride, failed);
}

int eostab_composition_derivatives(const eostab_table *table, double rho, double T, const double *composition,
                                   double *dP_dX, double *de_dX, double *dF_dX) {
    return eostab_composition_derivatives_batch(table, 1, &rho, &T, composition, 0, 1, dP_dX, de_dX, dF_dX, 0, 1, NULL);
}

int eostab_melting_point(const Table *table, double rho, Composition given, double *T) {
    const Query query = query_of(MELTING_POINT, rho, 0, 0, given, 0);
    Result result;
    const int status = check_form(table, &given);
    if (status != EOSTAB_OK) return status;
    answer(table, &query, &result);
    if (T) *T = result.values[Q_T];
    return result.status;
}

int eostab_melting_temperature(const eostab_table *table, double rho, const double *composition, double *T) {
    return eostab_melting_point(table_of(table), rho, of_fractions(composition, 0, 1), T);
}

int eostab_melting_temperature_average(const eostab_table *table, double rho, double abar, double zbar, double *T) {
    return eostab_melting_point(table_of(table), rho, of_average_ion(&abar, &zbar, 0), T);
}
