/* The two calls that a hydro code makes most, a lookup and the inversion of the energy, in the usual case: valid mass
 * fractions inside the table, no flags, and no cap on the binding energy.
 *
 * They take the same steps as the general code, but return 0 in place of any rare one. So the compiler need keep
 * nothing in memory for those. */
#ifndef EOSTAB_SPECIES_PLAIN_H
#define EOSTAB_SPECIES_PLAIN_H

#include "newton.h"
#include "results.h"

/* A liquid this far above the melting line of one species, in t, is clear of any mixture's and of its band. */
static const double CLEAR_OF_CRYSTAL = 1.4;

/* A last step in t under this is taken by Taylor series, with an error of 1e-10 in the second derivatives, and of
 * rounding in the rest. So a guess this close needs one reading of the table, and one within 1% needs two. */
static const double LAST_STEP = 1e-5;

INLINE int may_be_plain(const Table *table, const Composition *given, Wanted wanted) {
    return table->any_mixture && given->x && !(wanted & (want_flags() | want(Q_latent_heat)));
}

INLINE int is_plain_phase(const Table *table, const Mixture *mixture, const Place *place) {
    return !may_be_in_band(table->melting_width, mixture, place) &&
           (place->solid == 0 || (has_plain_crystal(table) && place->r >= table->ions.thin_below));
}

INLINE int begin_plain(const Table *table, const double *x, double rho, double T, Wanted wanted, IonMixture *mixture,
                       Place *place) {
    IonMeans *means = &mixture->means;
    begin_mixture(table, &means->common);
    mixture->is_average = 0;
    if (!between(rho, table->rho_min, table->rho_max) || !between(T, table->T_min, table->T_max)) return 0;
    if (!sum_fractions(table, x, mixture)) return 0;
    place_point(table, means->sums[SUM_Z], rho, T, place);
    finish_means(table, means);
    means->common.mixing = wanted & want_entropy() ? ideal_mixing(table, mixture->terms, means->common.ye) : 0;
    place->solid = 0;
    if (place->t > melting_t(&means->common, place->r) + CLEAR_OF_CRYSTAL) return 1;
    lower_melting_line(table, means);
    choose_phase(&means->common, place);
    return is_plain_phase(table, &means->common, place);
}

/* Halley's step in t towards an energy, or 1 if that is far off. `cold` is the cold part less the target. */
INLINE double step_to_energy(const Place *place, const Isochore *line, double in_ions, double in_electrons, Quad b,
                             double cold, CorrectionAt at) {
    const Jet correction = correction_rate(at);
    const Powers e = powers_of(in_electrons, line->electrons.scale), i = powers_of(in_ions, line->ions.scale);
    const double *electrons = line->electrons.of[0], *ions = line->ions.of[0];
    Quad parts[3];
    UNROLLED for (int d = 0; d < 3; d++) parts[d] = quad_sum(dot(electrons, &e, d + 1), dot(ions, &i, d + 1));
    const Quad g = totals(parts[0], parts[1], parts[2], parts[2]);
    /* e = cold - T g1 + T^4 (3 b0 + b1)/rho, where a digit counts derivatives in t. */
    const double neutral = 1.5 * GAS_CONSTANT * line->at.mixture->means.sums[SUM_NEUTRALS];
    const double g1 = element(g, 0) + correction.value - neutral;
    const double g2 = element(g, 1) + correction.t, g3 = element(g, 2) + correction.tt;
    const double b0 = element(b, 0), b1 = element(b, 1), b2 = element(b, 2), b3 = element(b, 3);
    const double T = place->T, light = (T * T) * (T * T) * (1 / place->rho);
    const double excess = cold + (light * (3 * b0 + b1) - T * g1);
    const double slope = light * (12 * b0 + 7 * b1 + b2) - T * (g1 + g2);
    const double curve = light * (48 * b0 + 40 * b1 + 11 * b2 + b3) - T * (g1 + 2 * g2 + g3);
    if (!(fabs(excess) < 0.3 * slope && fabs(excess * curve) < slope * slope)) return 1;
    return -excess * slope / (slope * slope - 0.5 * excess * curve);
}

/* e^x - 1 to rounding, for |x| < LAST_STEP. */
INLINE double growth(double x) { return x * (1 + x * (0.5 + x * (1.0 / 6))); }

/* Moves a reading by a last step x in t. `ions` and `electrons` are the derivatives in t of their thermal parts. */
INLINE void take_last_step(double x, Jet ions, Jet electrons, double b_ttt, Place *place, Isochore *line,
                           Potential *p) {
    const Jet rate = plus(ions, electrons);
    place->t += x;
    p->T = place->T += place->T * growth(x);
    p->g += x * (p->g_t + 0.5 * x * p->g_tt);
    p->g_t += x * (p->g_tt + 0.5 * x * rate.tt);
    p->g_r += x * (p->g_rt + 0.5 * x * rate.rt);
    p->b[0] += x * (p->b[1] + 0.5 * x * p->b[2]);
    p->b[1] += x * (p->b[2] + 0.5 * x * b_ttt);
    p->g_tt += x * rate.tt;
    p->g_rt += x * rate.rt;
    p->g_rr += x * rate.rr;
    p->b[2] += x * b_ttt;
    line->electron_thermal = plus(line->electron_thermal, scaled(x, electrons));
    line->electron_thermal.value += 0.5 * x * x * electrons.t;
}

/* Goes on in one phase. If `inverts`, the place's temperature is only a guess at that of `energy`. */
INLINE int finish_plain(const Table *table, const IonMixture *mixture, Place *place, const int solid, const int inverts,
                        double energy, Wanted wanted, Result *result) {
    const Mixture *common = &mixture->means.common;
    Isochore line;
    Potential p;
    /* The electrons are read last, and their patch is the least likely to be in the cache. */
    Spot column = spot_in_columns(table, place->t);
    const double *patch = electron_patch(table, spot_on(&table->ions.electron_axis, place->r), column.cell);
    UNROLLED for (int k = 0; k < PATCH; k += CACHE_LINE) PREFETCH(patch + k);
    begin_isochore(table, mixture, place->r, &line);
    if (inverts) memset(&line.electrons, 0, sizeof line.electrons); /* against a false warning of GCC's */
    if (solid) find_melting(&line.at, 1, &line.melting);
    if (solid && line.melting.is_heated) return 0;
    const double cold =
        (line.electron_cold[0] + line.ion_cold[0] + (solid ? line.melting.shift.cold.value : 0)) - energy;
    CorrectionAt correction;
    double in_ions, in_electrons, x = 0;
    Quad b;
    for (int step = 0;; step++) {
        correction = liquid_correction(&line, solid, place->t);
        in_ions = reach_ions(&line, solid, place->t);
        in_electrons = reach_electrons(&line, column);
        b = background_at(table, place->t);
        if (inverts) x = step_to_energy(place, &line, in_ions, in_electrons, b, cold, correction);
        if (fabs(x) < LAST_STEP) break;
        if (fabs(x) > 0.3 || step == 2) return 0;
        place->T = exponential(place->t += x);
        column = spot_in_columns(table, place->t);
    }
    Energy ions = {cold_jet(line.ion_cold), plus(section_at(&line.ions, in_ions, 0), correction_jet(correction))};
    if (solid) ions = both(ions, line.melting.shift);
    if (line_may_be_capped(&line, place, ions.cold.value, ions.thermal.value)) return 0;
    complete_potential(place, &line, ions, in_electrons, b, &p);
    if (inverts) {
        take_last_step(x, plus(section_at(&line.ions, in_ions, 1), correction_rate(correction)),
                       section_at(&line.electrons, in_electrons, 1), element(b, 3), place, &line, &p);
        /* The steps add up to 0.6 at most, so a guess that was clear of the melting line ends clear of it. */
        const double t_m = melting_t(common, place->r), past = solid ? t_m - place->t : place->t - t_m;
        if (past < 1e-13 || may_be_in_band(table->melting_width, common, place) ||
            place->t < rises_from(table, ENERGY, place, t_m) || (solid && line.melting.entropy.value <= 0) ||
            !between(place->T, table->T_min, table->T_max))
            return 0;
    }
    fill_species_values(place, &line, &p, wanted, result->values);
    const double *q = result->values;
    result->flags = result->status = 0;
    return !inverts || (q[Q_pressure] > 0 && q[Q_dP_drho] > 0 && is_resolved(q[Q_cv] * place->T, fabs(q[Q_energy])));
}

ROUTINE int look_up_plain(const Table *table, const double *x, double rho, double T, Wanted wanted, Result *result) {
    IonMixture mixture;
    Place place;
    if (!begin_plain(table, x, rho, T, wanted, &mixture, &place)) return 0;
    return place.solid > 0 ? finish_plain(table, &mixture, &place, 1, 0, 0, wanted, result)
                           : finish_plain(table, &mixture, &place, 0, 0, 0, wanted, result);
}

ROUTINE int invert_plain(const Table *table, const double *x, double rho, double energy, double guess, Wanted wanted,
                         Result *result) {
    IonMixture mixture;
    Place place;
    if (!between(energy, -1e100, 1e100) || !begin_plain(table, x, rho, guess, wanted, &mixture, &place)) return 0;
    return place.solid > 0 ? finish_plain(table, &mixture, &place, 1, 1, energy, wanted, result)
                           : finish_plain(table, &mixture, &place, 0, 1, energy, wanted, result);
}

#endif
