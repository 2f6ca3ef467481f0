/* The fast inversion of a species table at given rho: Newton's method in t, kept inside a bracket. It serves the part
 * of an isochore where the survey found that the target only rises. Every other point is left to search.h. */
#ifndef EOSTAB_SPECIES_NEWTON_H
#define EOSTAB_SPECIES_NEWTON_H

#include "results.h"

/* A guess within 1% needs three readings of the table, and no guess about five. A target in the latent-heat gap never
 * converges. */
enum { MOST_READINGS = 14 };

/* The first temperature for a point with no guess: where ideal ions or else radiation would meet the target alone. */
INLINE real first_estimate(const Table *table, const Mixture *mixture, const Place *place, const Isochore *line,
                           int target, real wanted) {
    if (target == ENTROPY) return all(0.5 * (numbers(table, LN_T)[0] + numbers(table, LN_T)[table->T_count - 1]));
    const double gas_factor = target == ENERGY ? 1.5 : target == PRESSURE ? 1 : 2.5;
    const double radiation_factor = target == ENERGY ? 3 : target == PRESSURE ? 1 : 4;
    real cold[3], volume = 1.0 / place->rho;
    UNROLLED for (int d = 0; d < 2; d++) cold[d] = mixture->ye * line->electron_cold[d] + line->surface_cold[d];
    real cold_part = target == ENERGY ? cold[0] : target == PRESSURE ? cold[1] : cold[0] + cold[1];
    real thermal = clamp((target == PRESSURE ? wanted * volume : wanted) - cold_part, 1e-100, 1e200);
    /* Degenerate electrons take up little heat. */
    real particles = mixture->particles + mixture->ye * one_if(less(cold_part, thermal));
    real t = rough_log(thermal / (gas_factor * GAS_CONSTANT * particles));
    if (table->photon_constant == 0) return t;
    return lesser(t, 0.25 * rough_log(thermal * place->rho / (radiation_factor * table->photon_constant)));
}

/* Where the survey lets a phase begin, in t. */
INLINE real rises_from_t(const Table *table, real node) {
    real ends[2], last = all((double)table->T_count - 1);
    Index index = index_of(lesser(node, last - 1.0));
    gather_pair(numbers(table, LN_T), &index, ends);
    return pick(less(node, last), ends[0], ends[1]);
}

/* The step in t to the target. The thermal part of most targets is close to a power of T, so the step is Newton's
 * for its logarithm, which is also set in `slope`. */
INLINE real newton_step(Measure m, real f, mask rising, real *slope) {
    real thermal = m.matter + m.radiation, d_t = pick(rising, m.d_t, all(1));
    mask power = less(all(0), thermal) & less(f, thermal) & less(0.1 * thermal, d_t);
    real inverse = 1.0 / pick(power, thermal, d_t), x = f * inverse;
    *slope = pick(power, d_t * inverse, all(0));
    /* ln(1 - x). Close to the target a series is both faster and more exact. */
    real small = clamp(x, -1, 1), change = -small * (1.0 + small * (0.5 + small * (1.0 / 3 + 0.25 * small)));
    mask far = power & less(all(0.02), magnitude(x));
    if (any(far)) change = pick(far, logarithm(pick(far, greater(1.0 - x, all(1e-30)), all(1))), change);
    return pick(power, change / pick(power, *slope, all(1)), -x);
}

/* Sets the place's temperature and the potential, and returns the lanes that are solved. A lane stays where it is
 * once it has converged, so the other lanes do not affect its result. */
ROUTINE mask solve_species_isochore(const Table *table, const IonMixture *mixture, int target, real wanted, real guess,
                                    Place *place, Isochore *line, Potential *p) {
    const Mixture *common = &mixture->means.common;
    const double t_max = numbers(table, LN_T)[table->T_count - 1];
    real rises[RISES_SIZE], t_m = melting_t(common, place->r);
    Index index = index_of(place->in_r.cell * (double)RISES_SIZE);
    gather(numbers(table, ISOCHORES) + isochore_entry(table, target, 0), &index, RISES_SIZE, rises);
    real in_liquid = rises_from_t(table, rises[LIQUID_RISES_FROM]);
    real in_solid = lesser(rises_from_t(table, rises[SOLID_RISES_FROM]), greater(t_m, in_liquid));
    real low = pick(at_most(in_liquid, t_m), in_solid, in_liquid), high = all(t_max);

    mask guessed = is_usable_guess(table, guess), converged, moving = all_lanes();
    mask tried_low = no_lanes(), tried_high = no_lanes();
    real t = rough_log(pick(guessed, guess, all(1))), last_t = all(0), last_slope = all(0), last_solid = all(-1);
    if (!every(guessed)) t = pick(guessed, t, first_estimate(table, common, place, line, target, wanted));
    t = lesser(greater(t, low), high);
    for (int reading = 1;; reading++) {
        place->t = t;
        place->T = exponential(t);
        place->in_t = T_span(table, t);
        choose_phase(common, place);
        read_on_isochore(table, mixture, place, line, p);
        Measure m = measure(target, p);
        real f = residual(m, wanted), slope;
        /* The cap's share of the cold part changes with T, and so does its rounding. */
        converged = is_converged(m, f) | (line->capped & at_most(magnitude(f), 4e-16 * magnitude(m.cold)));
        mask above = less(all(0), f), rising = less(all(0), m.d_t);
        high = pick(above, t, high);
        low = pick(above, low, t);
        moving &= opposite(converged) & rising & less(low, high);
        if (!any(moving) || reading == MOST_READINGS) break;

        real step = newton_step(m, pick(moving, f, all(0)), rising, &slope);
        /* The slope's change since the last reading gives the curvature, for a step of higher order. */
        mask curved = moving & less(all(0), slope * last_slope) & less(magnitude(step), all(0.1)) &
                      less(magnitude(step), magnitude(t - last_t)) & opposite(differs(place->solid, last_solid));
        real bend = pick(curved, slope - last_slope, all(0)) / pick(curved, 2.0 * slope * (t - last_t), all(1));
        real next = t + step * (1.0 - clamp(bend * step, -0.5, 0.5));
        /* A step past an end of the bracket goes to that end if it is untried, which soon shows a target to be out of
         * reach. Otherwise it goes to the middle. */
        tried_high |= above;
        tried_low |= opposite(above);
        next = pick(tried_low & at_most(next, low), 0.5 * (low + high), greater(next, low));
        next = pick(tried_high & at_most(high, next), 0.5 * (low + high), lesser(next, high));
        last_t = t;
        last_slope = slope;
        last_solid = place->solid;
        t = pick(moving, next, t);
    }

    /* If the latent heat is negative, a liquid may meet the same target, and it would come first. */
    mask solid = less(all(0), place->solid), in_phase = opposite(solid) & less(t_m + 2 * MELTING_ROUNDING, t);
    if (any(solid) && !table->ions.stabilize) solid &= less(all(0), entropy_of_melting(&line->melting));
    in_phase |= solid;
    return converged & in_phase & is_sound_solution(table, target, p);
}

#endif
