/* `stabilize`, applied to the point's own mixture. This follows eostab/physics/stabilization.py, which explains each
 * step. Energies are in erg/g here, where that file has them for one ion. The latent heat is repaired in crystal.h. */
#ifndef EOSTAB_SPECIES_GUARD_H
#define EOSTAB_SPECIES_GUARD_H

#include "crystal.h"

/* F/T of an ideal gas of particles of mass m_u, one for each nucleon, at the density of the electrons. */
INLINE Jet ideal_gas(double r, double t) {
    return linear(GAS_CONSTANT * (r - 1.5 * t + IDEAL_GAS_OFFSET), GAS_CONSTANT, -1.5 * GAS_CONSTANT, 0);
}

/* Whether the cap may act on the ions' F = cold + T thermal, or on the cold part of their liquid. The electrons' mean
 * energy at T = 0 is at most 3/4 of their Fermi energy, where the cap takes 3/5. */
INLINE int may_be_capped(const Table *table, const double *sums, double r, double t, double T, double electron_cold,
                         double liquid_cold, double cold, double thermal) {
    const double ideal = sums[SUM_IONS] * ideal_gas(r, t).value + GAS_CONSTANT * sums[SUM_IDEAL];
    const double heat = GAS_CONSTANT * T * (sums[SUM_IONS] + sums[SUM_Z]);
    const double least_onset = greater(table->guard.hot_onset * heat, 0.8 * table->guard.cold_onset * electron_cold);
    return -lesser(cold + T * (thermal - ideal), table->ions.binding_allowance * liquid_cold) > least_onset;
}

INLINE Jet cold_jet(const double *derivatives) {
    const Jet jet = {derivatives[0], derivatives[1], 0, derivatives[2], 0, 0, 0, 0, 0};
    return jet;
}

/* The cold part of the liquid at any density. */
ROUTINE Jet liquid_cold_at(const Ionic *at, double r) {
    double f[QUAD], own[QUAD] = {0, 0, 0, 0};
    store_quad(f, ions_cold(at->table, &at->mixture->terms, r));
    if (at->along) store_quad(own, ions_cold(at->table, &at->along->terms, r));
    return changing_by(cold_jet(f), cold_jet(own));
}

/* Three fifths of the electrons' Fermi energy, m c^2 (gamma - 1) with gamma^2 = 1 + x^2. */
ROUTINE Jet kinetic_energy(const Ionic *at, Jet r) {
    const double x2 = exponential(2 * LN_RELATIVITY + 2.0 / 3 * r.value), gamma = sqrt(1 + x2);
    const Jet fermi = chain(r, x2 / (1 + gamma), x2 / (3 * gamma), x2 * (2 + x2) / (9 * gamma * gamma * gamma));
    return times(scaled(0.6 * GAS_CONSTANT * REST_TEMPERATURE, ions_sum(at, SUM_Z)), fermi);
}

/* The share of the kinetic energy at which the cap sets in: past the binding energy at the edge of the ionised domain.
 * Jets here depend on composition alone. */
ROUTINE Jet cold_onset(const Ionic *at) {
    const Guard *g = &at->table->guard;
    const Jet ions = ions_sum(at, SUM_IONS), ye = ions_sum(at, SUM_Z);
    Jet charges = times(over(ye, ions), over(ions_sum(at, SUM_Z_2), ions));
    charges.value = greater(charges.value, 1);
    const Jet r = log_of(scaled(10, plus(charges, scaled(10, over(ye, ions_sum(at, SUM_MASS))))));
    const Jet cold = liquid_cold_at(at, r.value);
    const Jet binding = scaled(-at->table->ions.binding_allowance, linear(cold.value, 0, 0, cold.y + cold.r * r.y));
    const Jet at_edge = over(binding, kinetic_energy(at, r)), room = offset(-1, at_edge);
    const Jet clear = times(at_edge, offset(1, scaled(g->edge_clearance, times(room, room))));
    if (clear.value < 1e-3) return constant(g->cold_onset);
    if (clear.value > 1) return constant(g->latest_onset);
    /* A smooth maximum: the n-norm of `clear` and the usual onset. */
    const double n = g->smooth_maximum, power = exponential(n * logarithm(clear.value / g->cold_onset));
    const double onset = g->cold_onset * exponential(logarithm(1 + power) / n);
    if (onset >= g->latest_onset) return constant(g->latest_onset);
    return linear(onset, 0, 0, onset * power / (1 + power) * clear.y / clear.value);
}

/* What bends the binding energy, -`excess`, towards its cap. */
ROUTINE Jet binding_relief(const Ionic *at, double T, Jet excess) {
    const Guard *g = &at->table->guard;
    const Jet share = cold_onset(at), kinetic = kinetic_energy(at, linear(at->r, 1, 0, 0));
    const Jet heat = times(power_law(GAS_CONSTANT * T, 0, 1, 0), plus(ions_sum(at, SUM_IONS), ions_sum(at, SUM_Z)));
    const double rise = tanh(g->cap_share * (1 - share.value) / g->widest_cap);
    const Jet cap = plus(share, chain(share, g->widest_cap * rise, g->cap_share * (rise * rise - 1), 0));
    const Jet onset = hypotenuse(times(kinetic, share), scaled(g->hot_onset, heat));
    const Jet width = minus(hypotenuse(times(kinetic, cap), scaled(g->hot_cap, heat)), onset);
    return times(width, smooth_ramp(over(scaled(-1, plus(excess, onset)), width)));
}

/* Rises from 0 to 1 as r_s does, where the cap begins to see the thermal part of the binding energy. */
ROUTINE Jet thinness(const Guard *g, double r) {
    const Jet r_s = power_law(exponential(LN_R_S - r / 3), -1.0 / 3, 0, 0);
    const Jet ramp = smooth_ramp(scaled(1 / g->thin_width, offset(-g->thin_r_s, r_s)));
    return chain(ramp, -expm1(-ramp.value), exp(-lesser(ramp.value, 200)), -exp(-lesser(ramp.value, 200)));
}

/* Caps the binding energy, and returns whether that changed it. */
ROUTINE int cap_binding(const Ionic *at, double t, double T, Jet liquid_cold, Energy *e) {
    const Jet ideal =
        plus(times(ions_sum(at, SUM_IONS), ideal_gas(at->r, t)), scaled(GAS_CONSTANT, ions_sum(at, SUM_IDEAL)));
    const Jet excess = plus(e->cold, times(power_law(T, 0, 1, 0), minus(e->thermal, ideal)));
    const Jet thin = thinness(&at->table->guard, at->r), dense = offset(1, scaled(-1, thin));
    const Jet seen = plus(times(thin, excess), times(dense, scaled(at->table->ions.binding_allowance, liquid_cold)));
    const Jet relief = binding_relief(at, T, seen);
    /* The relief may be far larger than its changes with T. Its value goes with the cold part, so that it cannot swamp
     * the c_V of a cold crystal. */
    const Jet cold = {relief.value, relief.r, 0, relief.rr, 0, 0, relief.y, relief.ry, 0};
    const Jet thermal = {0, 0, relief.t, 0, relief.rt, relief.tt - 2 * relief.t, 0, 0, relief.ty};
    e->cold = plus(e->cold, cold);
    e->thermal = plus(e->thermal, scaled(1 / T, thermal));
    return relief.value > 0;
}

/* Where the cap or the fade alters the crystal, this much more entropy of melting outweighs a table's error. */
ROUTINE Jet latent_margin(const Ionic *at, Jet faded) {
    const Jet thin = thinness(&at->table->guard, at->r), share = minus(plus(thin, faded), times(thin, faded));
    return times(scaled(GAS_CONSTANT * at->table->guard.latent_margin, ions_sum(at, SUM_IONS)), share);
}

#endif
