/* The fast inversion of one point of a species table when rho is not given but is guessed: Newton's method in r, and in
 * t too if T is not given. It serves liquids where the survey shows that search.h would find the same. */
#ifndef EOSTAB_SPECIES_FROM_GUESS_H
#define EOSTAB_SPECIES_FROM_GUESS_H

#include "newton.h"

/* A guess within 1% needs four steps. One that needs many more was not good enough to help. */
enum { MOST_STEPS_FROM_GUESS = 8 };

/* A liquid this much thinner than the melting line, in r, is clear of any crystal's values on its isotherm. */
static const double CLEAR_OF_MELTING = 1;

/* Under this sine of the angle between the two targets' contours, their rounding leaves the crossing uncertain. */
static const double LEAST_CROSSING_ANGLE = 0.01;

/* A target as ln(value/wanted), with its slopes. */
typedef struct {
    double f, d_r, d_t;
    int is_usable, is_met;
} LogResidual;

/* `constant` is a part of the value that does not change, and that could swamp the rest. */
INLINE LogResidual log_residual(Measure m, double wanted, double varying, double constant) {
    LogResidual result = {0, 0, 0, 0, 0};
    wanted -= constant;
    if (!(varying > 0 && wanted > 1e-10 * varying && varying > 1e-10 * wanted)) return result;
    result.f = logarithm(varying / wanted);
    result.d_r = m.d_r / varying;
    result.d_t = constant ? 0 : m.d_t / varying;
    result.is_usable = 1;
    /* To within a step of two doubles in r and t. */
    result.is_met = fabs(result.f) <= 8e-15 * (fabs(result.d_r) + fabs(result.d_t)) + 1e-15;
    return result;
}

INLINE int is_only_root_on_isotherm(const Table *table, const Mixture *mixture, const Place *place, int target) {
    const double *survey = numbers(table, ISOTHERMS) + isotherm_entry(table, target, (size_t)place->in_t.cell);
    const double melting_r = 3 * (place->t - mixture->melting);
    const double melting_cell = even_span(&table->r_axis, melting_r).cell;
    return place->in_r.cell >= survey[LIQUID_RISES_FROM] && melting_cell >= survey[SOLID_RISES_FROM] &&
           place->r < melting_r - CLEAR_OF_MELTING;
}

/* Sets the place and the potential, and returns whether they are the solution. */
ROUTINE int solve_from_guess(const Table *table, const IonMixture *mixture, const Query *query, Place *place,
                             Isochore *line, Potential *p) {
    const Mixture *common = &mixture->means.common;
    const int T_given = T_is_first(query->pair), target = target_of(query->pair);
    double status = common->status, rho = query->guess, T = query->first;
    if (!between(query->first, 1e-200, 1e200) || !between(query->second, 1e-200, 1e200)) return 0;
    if (!T_given && table->stable_from[LIQUID] > 0) return 0;
    for (int step = 0; step < MOST_STEPS_FROM_GUESS; step++) {
        place_rho(table, common, rho, &status, place);
        if (status != 0) return 0;
        begin_isochore(table, mixture, place, line);
        if (step == 0 && !T_given) {
            if (!solve_species_isochore(table, mixture, target, query->second, 0, place, line, p)) return 0;
            T = place->T;
        } else {
            place_T(table, T, &status, place);
            choose_phase(common, place);
            read_on_isochore(table, mixture, place, line, p);
        }
        if (status != 0 || place->t <= melting_t(common, place->r) + 2 * MELTING_ROUNDING || !is_stable(p)) return 0;

        const Measure m = measure(target, p), P = pressure(p);
        if (T_given) {
            LogResidual a = target == PRESSURE ? log_residual(m, query->second, m.cold + m.matter, m.radiation)
                                               : log_residual(m, query->second, total(m), 0);
            if (!a.is_usable || a.d_r < LEAST_CROSSING_ANGLE) return 0;
            if (a.is_met) return is_only_root_on_isotherm(table, common, place, target);
            rho *= exponential(clamp(-a.f / a.d_r, -3, 3));
            continue;
        }
        LogResidual a = log_residual(P, query->first, total(P), 0), b = log_residual(m, query->second, total(m), 0);
        const double determinant = a.d_r * b.d_t - a.d_t * b.d_r;
        const double lengths = (fabs(a.d_r) + fabs(a.d_t)) * (fabs(b.d_r) + fabs(b.d_t));
        if (!a.is_usable || !b.is_usable || !(fabs(determinant) > LEAST_CROSSING_ANGLE * lengths)) return 0;
        if (a.is_met && b.is_met) return 1;
        rho *= exponential(clamp((b.f * a.d_t - a.f * b.d_t) / determinant, -3, 3));
        T *= exponential(clamp((a.f * b.d_r - b.f * a.d_r) / determinant, -3, 3));
    }
    return 0;
}

#endif
