/* The fast inversion of a species table at given rho: Newton's method in t, kept inside a bracket. It serves the part
 * of an isochore where the survey found that the target only rises. Every other point is left to search.h. */
#ifndef EOSTAB_SPECIES_NEWTON_H
#define EOSTAB_SPECIES_NEWTON_H

#include "potential.h"

/* A guess within 1% needs three readings of the table, and no guess about five. */
enum { MOST_READINGS = 16 };

/* The first temperature for a point with no guess: where ideal ions or else radiation would meet the target alone. */
ROUTINE double first_estimate(const Isochore *line, int target, double rho, double wanted) {
    const Table *table = line->at.table;
    const Mixture *mixture = &line->at.mixture->means.common;
    if (target == ENTROPY) return 0.5 * (numbers(table, LN_T)[0] + numbers(table, LN_T)[table->T_count - 1]);
    const double of_energy = target != PRESSURE, of_pressure = target != ENERGY;
    const double cold = of_energy * (line->electron_cold[0] + line->ion_cold[0]) +
                        of_pressure * (line->electron_cold[1] + line->ion_cold[1]);
    const double thermal = clamp((target == PRESSURE ? wanted / rho : wanted) - cold, 1e-100, 1e200);
    /* Degenerate electrons take up little heat. */
    const double particles = mixture->particles + (cold < thermal ? mixture->ye : 0);
    const double t = rough_log(thermal / ((1.5 * of_energy + of_pressure) * GAS_CONSTANT * particles));
    if (table->photon_constant == 0) return t;
    return lesser(t, 0.25 * rough_log(thermal * rho / ((3 * of_energy + of_pressure) * table->photon_constant)));
}

/* The least t above which the survey found the target to rise. */
INLINE double rises_from(const Table *table, int target, const Place *place, double t_m) {
    const double *survey = numbers(table, ISOCHORES) +
                           isochore_entry(table, target, (size_t)(int64_t)even_span(&table->r_axis, place->r).cell);
    const double last = (double)(int64_t)table->T_count - 1, *ln_T = numbers(table, LN_T);
    const double in_liquid = ln_T[(int64_t)lesser(survey[LIQUID_RISES_FROM], last)];
    return in_liquid > t_m ? in_liquid : lesser(ln_T[(int64_t)lesser(survey[SOLID_RISES_FROM], last)], t_m);
}

/* The thermal part of most targets is close to a power of T. So the step is Newton's for its logarithm, whose slope is
 * left in `power`, or 0 if it is of no use. */
INLINE double newton_step(Measure m, double f, double *power) {
    const double thermal = m.matter + m.radiation, x = f / greater(thermal, 1e-100 * (1 + fabs(f)));
    *power = 0;
    if (!(thermal > 0 && x < 1 && m.d_t > 0.1 * thermal)) return -f / greater(m.d_t, 1e-100 * fabs(f));
    *power = m.d_t / thermal;
    /* ln(1 - x). Close to the target a series is both faster and more exact. */
    if (fabs(x) < 0.05) return -f / m.d_t * (1 + x * (0.5 + x * (1.0 / 3 + x * (0.25 + x * 0.2))));
    return logarithm(greater(1 - x, 1e-30)) / *power;
}

/* Sets the place's temperature and the potential, and returns whether they are the solution. With `has_guess`, it
 * starts from the place's own temperature. */
ROUTINE int solve_any_isochore(int target, double wanted, int has_guess, Place *place, Isochore *line, Potential *p) {
    const Table *table = line->at.table;
    const Mixture *mixture = &line->at.mixture->means.common;
    const double t_m = melting_t(mixture, place->r), liquid_from = t_m + 3 * MELTING_ROUNDING;
    double low = greater(rises_from(table, target, place, t_m), numbers(table, LN_T)[0]);
    double high = numbers(table, LN_T)[table->T_count - 1], last_t = 0, last_power = 0;
    double t = clamp(has_guess ? place->t : first_estimate(line, target, place->rho, wanted), low, high);
    int tried_low = 0, tried_high = 0;
    for (int reading = 0;; reading++) {
        place->t = t;
        place->T = exponential(t);
        choose_phase(mixture, place);
        read_on_isochore(place, line, p);
        const Measure m = measure(target, p);
        const double f = residual(m, wanted);
        /* The cap's share of the cold part changes with T, and so does its rounding. */
        if (is_converged(m, f) || (line->is_capped && fabs(f) <= 4e-16 * fabs(m.cold))) break;
        high = f > 0 ? t : high;
        low = f > 0 ? low : t;
        tried_high |= f > 0;
        tried_low |= f <= 0;
        if (!(m.d_t > 0) || high - low < 4 * MELTING_ROUNDING || reading == MOST_READINGS) return 0;

        double power, step = newton_step(m, f, &power);
        /* The power's change since the last reading gives the curvature, for a step of higher order. */
        if (power * last_power > 0 && fabs(step) < lesser(0.1, fabs(t - last_t)))
            step *= 1 - clamp((power - last_power) / (2 * power * (t - last_t)) * step, -0.5, 0.5);
        last_t = t;
        last_power = power;
        t += step;
        /* A step into the other phase stops just inside it, which soon shows a target to be in the latent heat. */
        if (place->solid > 0 ? t > t_m : t < liquid_from) {
            t = place->solid > 0 ? liquid_from : t_m;
            last_power = 0;
        }
        /* A step past an end of the bracket goes to that end if it is untried, which soon shows a target to be out of
         * reach. Otherwise it goes to the middle. */
        if (t <= low) t = tried_low ? 0.5 * (low + high) : low;
        if (t >= high) t = tried_high ? 0.5 * (low + high) : high;
    }
    /* If the latent heat is negative, a liquid may meet the same target, and it would come first. */
    const int is_hottest = place->solid > 0 ? line->melting.entropy.value > 0 : place->t > t_m + 2 * MELTING_ROUNDING;
    return is_hottest && is_sound_solution(table, target, p);
}

#endif
