/* Newton's method from a guess of rho, for the pairs that do not give it: in r, and in t too if T is not given. */
#ifndef EOSTAB_SEARCH_FROM_GUESS_H
#define EOSTAB_SEARCH_FROM_GUESS_H

#include "../cursor.h"
#include "../species/newton.h"

/* A guess within 1% needs four steps. One that needs many more is of help only in choosing among solutions. */
enum { MOST_STEPS_FROM_GUESS = 8, MOST_STEPS_FROM_STATE = 40 };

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

/* Whether the survey shows that the general search would find this solution too. */
INLINE int comes_first(const Cursor *cursor, int pair, double d_r) {
    const Table *table = cursor->table;
    const Place *place = &cursor->place;
    const double melting_r = 3 * (place->t - cursor->mixture->melting);
    if (place->r > melting_r - 6 * MELTING_ROUNDING) return 0;
    if (!T_is_first(pair)) return table->stable_from[LIQUID] == 0;
    const double *survey = numbers(table, ISOTHERMS) + isotherm_entry(table, target_of(pair), (size_t)place->in_t.cell);
    return (target_of(pair) == ENTROPY ? -d_r : d_r) >= LEAST_CROSSING_ANGLE &&
           place->in_r.cell >= survey[LIQUID_RISES_FROM] &&
           even_span(&table->r_axis, melting_r).cell >= survey[SOLID_RISES_FROM];
}

/* On an isotherm the crystal comes first. Whether its target starts past the wanted value, and moves away. */
INLINE int crystal_overshoots(Cursor *cursor, const Query *query) {
    const Mixture *mixture = cursor->mixture;
    if (place_cursor(cursor, mixture->rho_max, query->first) != EOSTAB_OK) return 0;
    if (cursor->place.solid == 0) return 1; /* the table has no crystal this hot */
    const double melting_r = 3 * (cursor->place.t - mixture->melting);
    if (melting_r < logarithm(mixture->rho_min * mixture->ye)) return 0;
    move_cursor(cursor, ALONG_R, melting_r);
    const Measure m = measure(target_of(query->pair), read_phase(cursor, SOLID));
    const double sign = target_of(query->pair) == ENTROPY ? -1 : 1;
    return sign * m.d_r > 0 && sign * residual(m, query->second) > 1e-10 * fabs(total(m));
}

/* The temperature to start from, or 0 if there is none. */
INLINE double starting_T(Cursor *cursor, const Query *query) {
    if (T_is_first(query->pair)) return query->first;
    if (less(0, query->T_guess) || !has_ions(cursor->table) || cursor->table->stable_from[LIQUID] > 0)
        return less(0, query->T_guess) ? query->T_guess : 0;
    if (place_cursor(cursor, query->guess, cursor->table->T_max) != EOSTAB_OK) return 0;
    begin_isochore(cursor->table, &cursor->of.ions.mixture, cursor->place.r, &cursor->of.ions.line);
    const int solved = solve_any_isochore(target_of(query->pair), query->second, 0, &cursor->place,
                                          &cursor->of.ions.line, &cursor->potential);
    return solved ? cursor->place.T : 0;
}

/* Leaves the cursor at a stable solution, or returns 0. Without a guess of T, it must be the one that comes first. */
ROUTINE int solve_from_guess(Cursor *cursor, const Query *query) {
    const int T_given = T_is_first(query->pair), target = target_of(query->pair), takes_any = less(0, query->T_guess);
    if (!takes_any && !has_ions(cursor->table)) return 0;
    if (!between(query->first, 1e-200, 1e200) || !between(query->second, 1e-200, 1e200) || !less(0, query->guess))
        return 0;
    if (T_given && !takes_any && !crystal_overshoots(cursor, query)) return 0;
    double rho = query->guess, T = starting_T(cursor, query);
    for (int step = 0; step < (takes_any ? MOST_STEPS_FROM_STATE : MOST_STEPS_FROM_GUESS); step++) {
        if (place_cursor(cursor, rho, T) != EOSTAB_OK) return 0;
        const Potential *p = read_phase(cursor, cursor->place.solid > 0);
        const Measure m = measure(target, p), P = pressure(p);
        if (!is_stable(p)) return 0;
        if (T_given) {
            const LogResidual a = target == PRESSURE ? log_residual(m, query->second, m.cold + m.matter, m.radiation)
                                                     : log_residual(m, query->second, total(m), 0);
            if (a.is_met) return takes_any || comes_first(cursor, query->pair, a.d_r);
            if (fabs(a.d_r) < 1e-14) return 0;
            rho = clamp(rho * exponential(clamp(-a.f / a.d_r, -2, 2)), cursor->mixture->rho_min,
                        cursor->mixture->rho_max);
            continue;
        }
        const LogResidual a = log_residual(P, query->first, total(P), 0),
                          b = log_residual(m, query->second, total(m), 0);
        const double determinant = a.d_r * b.d_t - a.d_t * b.d_r;
        const double lengths = (fabs(a.d_r) + fabs(a.d_t)) * (fabs(b.d_r) + fabs(b.d_t));
        if (!(fabs(determinant) > (takes_any ? 1e-9 : LEAST_CROSSING_ANGLE) * lengths)) return 0;
        if (a.is_met && b.is_met) return takes_any || comes_first(cursor, query->pair, 0);
        rho *= exponential(clamp((b.f * a.d_t - a.f * b.d_t) / determinant, -2, 2));
        T *= exponential(clamp((a.f * b.d_r - b.f * a.d_r) / determinant, -2, 2));
    }
    return 0;
}

#endif
