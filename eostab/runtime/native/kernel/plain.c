/* Lookups in plain C: single points, the ends of batches, and whole batches where there are no vector instructions. */
#define LANES 1
#define RUN eostab_run_plain
#include "batch.h"

void eostab_look_up(const eostab_table *table, double rho, double T, const double *composition, unsigned long wanted,
                    Result *result) {
    Mixture mixture;
    Place place;
    Potential potential;
    mix(table, composition, 0, 1, &mixture);
    result->status = (int)locate(table, &mixture, rho, T, &place);
    read_potential(table, &mixture, &place, &potential);
    describe(table, &mixture, &place, &potential, wanted, result->values, &result->flags);
}

INLINE int solve_quickly(const eostab_table *table, int target, double rho, double value, double guess,
                         const double *composition, unsigned long wanted, Result *result) {
    Mixture mixture;
    Place place;
    Bracket bracket;
    Potential potential;
    mix(table, composition, 0, 1, &mixture);
    result->status = (int)aim(table, &mixture, target, rho, &value, guess, &place, &bracket);
    if (result->status || !solve_isochore(table, &mixture, target, value, &bracket, &place, &potential)) return 0;
    describe(table, &mixture, &place, &potential, wanted, result->values, &result->flags);
    return 1;
}

void eostab_solve(const eostab_table *table, int pair, double first, double second, double guess,
                  const double *composition, unsigned long wanted, Result *result) {
    Job job;
    /* Energy is what hydro codes ask for, so it gets a copy with the other targets' formulas dropped. */
    if (pair == EOSTAB_RHO_ENERGY) {
        if (solve_quickly(table, ENERGY, first, second, guess, composition, wanted, result)) return;
    } else if (pair <= EOSTAB_RHO_ENTHALPY) {
        if (solve_quickly(table, pair - EOSTAB_RHO_ENERGY, first, second, guess, composition, wanted, result)) return;
    }
    job.pair = pair;
    job.first = &first;
    job.second = &second;
    job.guess = &guess;
    job.composition = composition;
    job.point_stride = 0;
    job.species_stride = 1;
    job.wanted = wanted;
    eostab_search(table, &job, 0, result);
}

int eostab_melting_temperature(const eostab_table *table, double rho, const double *composition, double *T) {
    Mixture mixture;
    if (!table || (!composition && table->axis_count)) return EOSTAB_BAD_ARGUMENT;
    mix(table, composition, 0, 1, &mixture);
    int status = between(rho, 1e-300, DBL_MAX) ? (int)mixture.status : EOSTAB_INVALID_INPUT;
    if (T) *T = status == EOSTAB_OK ? exponential(melting_t(&mixture, logarithm(rho * mixture.ye))) : NAN;
    return status;
}
