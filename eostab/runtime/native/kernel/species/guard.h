/* `stabilize`, applied to the point's own mixture. This follows eostab/physics/stabilization.py, which explains each
 * step and constant. Energies are in erg/g here, where that file has them for one ion. */
#ifndef EOSTAB_SPECIES_GUARD_H
#define EOSTAB_SPECIES_GUARD_H

#include "crystal.h"

/* A crystal with the bounded anharmonic term can be bound this much more deeply than the liquid's cold part says. */
INLINE double binding_allowance(const Table *table) { return table->ions.anharmonic_cubic == 0 ? 1.1 : 1; }

/* The ions' and exchange's part of F = cold + T thermal, with what the guard needs to know besides. */
typedef struct {
    Jet cold, thermal;
    Jet cold_seen;            /* what the cap sees in dense matter: the liquid's cold part, with the allowance */
    Jet ions, ye, fade;       /* functions of composition */
    Jet ideal;                /* the part of `thermal` that an ideal gas of the ions would have */
    Jet T_melt, latent;       /* in a crystal: K, and the latent heat over kT for each ion */
    real r, T, electron_cold; /* the last is the electrons' energy at T = 0 */
    mask solid, capped, changed;
} IonEnergy;

/* The cap cannot act on a binding energy under this. The electrons' mean energy at T = 0 is at most 3/4 of their Fermi
 * energy, where the cap takes 3/5. */
INLINE real least_onset(const IonEnergy *e) {
    real heat = GAS_CONSTANT * e->T * (e->ions.value + e->ye.value);
    return greater(HOT_ONSET * heat, 0.8 * COLD_ONSET * e->electron_cold);
}

/* Three fifths of the Fermi energy of Y_e electrons, given x^2. */
INLINE Jet kinetic_energy(Jet x2, Jet ye) {
    Jet fermi = over(x2, linear(1, root_of(linear(1, x2, 1)), 1));
    return times(linear(0.6 * GAS_CONSTANT * REST_TEMPERATURE, ye, 0), fermi);
}

/* The share of the kinetic energy at which the cap sets in: past the binding energy at the edge of the ionised domain.
 * Jets here depend on composition alone. */
ROUTINE Jet cold_onset(const Table *table, const IonMixture *mixture, const Direction *along) {
    const IonMeans *means = &mixture->means;
    Jet ions = sum_jet(means, along, SUM_IONS), ye = sum_jet(means, along, SUM_Z);
    Jet charges = times(over(ye, ions), over(sum_jet(means, along, SUM_Z_2), ions));
    Jet edge = linear(10, plus(charges, linear(10, over(ye, sum_jet(means, along, SUM_MASS)), 0)), 0);
    real r = logarithm(edge.value), r_y = edge.y / edge.value, cold[3], own[3] = {all(0), all(0), all(0)};
    Span span = even_span(&table->ions.cold_axis, r);
    Weights weights = quintic_weights(&span);
    read_ion_cold(table, &mixture->surfaces, &span, &weights, cold);
    if (along) read_ion_cold(table, &along->surfaces, &span, &weights, own);

    Jet x2 = power_law(exponential(2 * LN_RELATIVITY + 2.0 / 3 * r), 0, 0, 2.0 / 3 * r_y);
    Jet binding = linear(-binding_allowance(table), of_composition(cold[0], own[0] + cold[1] * r_y), 0);
    Jet at_edge = over(binding, kinetic_energy(x2, ye));
    Jet room = linear(-1, at_edge, 1), clear = times(at_edge, linear(0.4, times(room, room), 1));
    /* A smooth maximum: the 12-norm of `clear` and COLD_ONSET. */
    real ratio = clear.value / COLD_ONSET, cube = ratio * ratio * ratio, eleventh = cube * cube * cube * ratio * ratio;
    real sum = 1.0 + eleventh * ratio, norm = exponential(logarithm(sum) * (1.0 / 12));
    Jet onset = of_composition(COLD_ONSET * norm, norm / sum * eleventh * clear.y);
    return pick_jet(less(onset.value, all(LATEST_ONSET)), onset, constant(LATEST_ONSET));
}

/* What bends the binding energy, -`excess`, towards its cap. */
ROUTINE Jet binding_relief(const Table *table, const IonMixture *mixture, const Direction *along, const Jet *excess,
                           IonEnergy *e) {
    Jet fraction = cold_onset(table, mixture, along);
    Jet kinetic = kinetic_energy(power_law(exponential(2 * LN_RELATIVITY + 2.0 / 3 * e->r), 2.0 / 3, 0, all(0)), e->ye);
    Jet heat = times(power_law(GAS_CONSTANT * e->T, 0, 1, all(0)), plus(e->ions, e->ye));
    real falloff = exponential(-2 * CAP_SHARE / WIDEST_CAP * (1.0 - fraction.value));
    real tangent = (1.0 - falloff) / (1.0 + falloff); /* tanh */
    Jet cap = plus(fraction, of_composition(WIDEST_CAP * tangent, CAP_SHARE * (tangent * tangent - 1.0) * fraction.y));

    Jet onset = hypotenuse(times(kinetic, fraction), linear(HOT_ONSET, heat, 0));
    Jet width = minus(hypotenuse(times(kinetic, cap), linear(HOT_CAP, heat, 0)), onset);
    Jet depth = over(linear(-1, plus(*excess, onset), 0), width);
    e->capped = is_switched_on(depth.value);
    return times(width, smooth_ramp(depth));
}

/* Adds (T - T_m) sigma, with sigma in k for each ion. That adds to the latent heat, and leaves c_V as it is. */
INLINE void lower_entropy(IonEnergy *e, Jet sigma) {
    sigma = times(linear(GAS_CONSTANT, e->ions, 0), pick_jet(e->solid, sigma, constant(0)));
    e->thermal = plus(e->thermal, sigma);
    e->cold = minus(e->cold, times(e->T_melt, sigma));
}

/* Adds a part of F that may be far larger than its changes with T. Its value goes with the cold part, so that it
 * cannot swamp the c_V of a cold crystal. */
INLINE void add_whole(IonEnergy *e, Jet part) {
    real inverse_T = 1.0 / e->T, in_r[3] = {part.value, part.r, part.rr}, along_y[2] = {part.y, part.ry};
    e->cold = plus(e->cold, of_density(in_r, along_y));
    e->thermal.t = e->thermal.t + part.t * inverse_T;
    e->thermal.rt = e->thermal.rt + part.rt * inverse_T;
    e->thermal.ty = e->thermal.ty + part.ty * inverse_T;
    e->thermal.tt = e->thermal.tt + (part.tt - 2.0 * part.t) * inverse_T;
}

INLINE Jet excess_energy(const IonEnergy *e) {
    return plus(e->cold, times(power_law(e->T, 0, 1, all(0)), minus(e->thermal, e->ideal)));
}

/* Whether the guard may act. In most liquids this is all that it costs. */
INLINE mask may_need_guard(const IonEnergy *e) {
    return e->solid | less(least_onset(e), -lesser(excess_energy(e).value, e->cold_seen.value));
}

ROUTINE void apply_guard(const Table *table, const IonMixture *mixture, const Direction *along, IonEnergy *e) {
    Jet r_s = power_law(exponential(LN_R_S - e->r * (1.0 / 3)), -1.0 / 3, 0, all(0));
    Jet thinness = linear(1 / THIN_WIDTH, r_s, -THIN_R_S / THIN_WIDTH), dense = constant(1);
    mask thin = is_switched_on(thinness.value);
    if (any(thin)) dense = decay(smooth_ramp(thinness));

    const double width = LATENT_KEPT - LATENT_LEAST;
    mask short_of_heat = e->solid & is_switched_on((LATENT_KEPT - e->latent.value) / width);
    if (any(short_of_heat)) {
        Jet lift = smooth_ramp(linear(-1 / width, e->latent, LATENT_KEPT / width));
        Jet margin = smooth_step(linear(-1 / LATENT_MARGIN, e->latent, 0));
        Jet repair = plus(linear(width, lift, 0), linear(LATENT_MARGIN, margin, 0));
        lower_entropy(e, pick_jet(short_of_heat, repair, constant(0)));
    }

    Jet seen = e->cold_seen;
    if (any(thin)) seen = plus(times(excess_energy(e), linear(-1, dense, 1)), times(e->cold_seen, dense));
    if (any(less(least_onset(e), -seen.value))) add_whole(e, binding_relief(table, mixture, along, &seen, e));

    mask altered = e->solid & (thin | less(e->fade.value, all(1)));
    if (any(altered))
        lower_entropy(e, pick_jet(altered, linear(-LATENT_MARGIN, times(dense, e->fade), LATENT_MARGIN), constant(0)));
    e->changed = e->capped | short_of_heat | altered;
}

#endif
