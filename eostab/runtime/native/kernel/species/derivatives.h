/* Derivatives of P, e and F along a direction in composition, at constant rho and T. */
#ifndef EOSTAB_SPECIES_DERIVATIVES_H
#define EOSTAB_SPECIES_DERIVATIVES_H

#include "potential.h"

typedef struct {
    real pressure, energy, free_energy;
} Change;

INLINE void add_along_y(Jet *to, real y, real ry, real ty) {
    to->y = to->y + y;
    to->ry = to->ry + ry;
    to->ty = to->ty + ty;
}

/* The value and slopes of a direction's own surfaces, times `factor`, added to the parts of `to` along y. */
INLINE void add_own_surfaces(const Table *table, const Direction *along, const Isochore *line, int part, mask needed,
                             real factor, Jet *to) {
    Slice slice;
    read_ion_slice(table, &along->surfaces, &line->cell, part, needed, &line->in_r_weights, &slice);
    Jet own = ion_jet(line, &slice);
    add_along_y(to, factor * own.value, factor * own.r, factor * own.t);
}

/* The crystal's part: the fade of its anharmonic term, and its shift. `nuclide` is NULL for the average ion. */
ROUTINE void add_crystal_change(const Table *table, const IonMixture *mixture, const Isochore *line,
                                const Direction *along, const Nuclide *nuclide, IonEnergy *e) {
    const IonMeans *means = &mixture->means;
    const MeltingPoint *m = &line->melting;
    OnLine gap, anharmonic;
    read_gap(table, &along->surfaces, means->fade, m->cells, e->solid, &line->in_r_weights, &gap, &anharmonic);
    if (is_faded(table)) {
        e->fade = anharmonic_fade(table, means, along);
        Jet fading = of_composition(all(0), e->fade.y);
        e->thermal = plus(e->thermal, times(fading, ion_jet(line, &line->anharmonic)));
        add_own_surfaces(table, along, line, ANHARMONIC_PART, e->solid, means->fade - 1.0, &e->thermal);
        subtract_on_line(&gap, e->fade.y, &m->anharmonic);
    }
    if (has_correction(table, mixture)) {
        real change[2];
        correction_change(&means->correction, means->sums, &m->correction, nuclide, along->ln_factor, change);
        gap.of[0][0] = gap.of[0][0] + change[0];
        gap.of[1][0] = gap.of[1][0] - change[1];
    }
    add_melting_shift(m, &gap, along->ln_factor, e);
}

/* All but the neutral particles and the mixing term. The isochore must have been read at the place. */
ROUTINE Change charged_change(const Table *table, const IonMixture *mixture, const Place *place, const Isochore *line,
                              const Direction *along, const Nuclide *nuclide) {
    const IonMeans *means = &mixture->means;
    const mask solid = less(all(0), place->solid);
    real cold_y[3];
    Jet cold = line->ion_cold, thermal = line->ion_thermal;
    Weights in_cold = weights_in(&line->in_r_weights, COLD_IONS);
    read_ion_cold(table, &along->surfaces, &line->in_cold, &in_cold, cold_y);
    cold.y = cold_y[0];
    cold.ry = cold_y[1];
    add_own_surfaces(table, along, line, WHOLE_CRYSTAL, all_lanes(), all(1), &thermal);
    if (has_correction(table, mixture) && !every(solid)) {
        real change[2], liquid = 1.0 - place->solid;
        correction_change(&means->correction, means->sums, &line->correction, nuclide, along->ln_factor, change);
        add_along_y(&thermal, liquid * change[0], liquid * change[1] * (1.0 / 3), -liquid * change[1]);
    }
    if (mixture->is_average) {
        Jet own_cold, own_thermal;
        mass_correction(means, &line->oscillators, along, &own_cold, &own_thermal);
        add_along_y(&cold, own_cold.y, own_cold.ry, own_cold.ty);
        add_along_y(&thermal, own_thermal.y, own_thermal.ry, own_thermal.ty);
    }
    if (any(solid | line->stabilized)) {
        IonEnergy e;
        begin_ion_energy(table, means, place, line, along, cold, thermal, &e);
        if (any(solid)) add_crystal_change(table, mixture, line, along, nuclide, &e);
        if (any(line->stabilized)) apply_guard(table, mixture, along, &e);
        cold = e.cold;
        thermal = e.thermal;
    }
    const real nothing[2] = {all(0), all(0)};
    Jet ye = sum_jet(means, along, SUM_Z);
    Jet c = plus(times(ye, of_density(line->electron_cold, nothing)), cold);
    Jet g = plus(times(ye, line->electron_thermal), thermal);

    /* At constant rho, r moves with Y_e. */
    real r_y = ye.y / ye.value, T = place->T;
    Change change;
    change.pressure = place->rho * ((c.ry + r_y * c.rr) + T * (g.ry + r_y * g.rr));
    change.energy = (c.y + r_y * c.r) - T * (g.ty + r_y * g.rt);
    change.free_energy = (c.y + r_y * c.r) + T * (g.y + r_y * g.r);
    return change;
}

INLINE void add_neutral_change(const Place *place, real neutrals_y, Change *change) {
    change->pressure = change->pressure + GAS_CONSTANT * neutrals_y * place->T * place->rho;
    change->energy = change->energy + 1.5 * GAS_CONSTANT * neutrals_y * place->T;
}

/* By the mass fraction of the nuclide n, which may be the neutron. */
ROUTINE Change nuclide_change(const Table *table, const IonMixture *mixture, const Place *place, const Isochore *line,
                              int n) {
    const IonMeans *means = &mixture->means;
    const real heat = GAS_CONSTANT * place->T, Y = mixture->abundance[n], inverse_ye = 1.0 / means->common.ye;
    real ln_share = logarithm(Y * inverse_ye + DBL_MIN);
    Change change = {all(0), all(0), all(0)};
    if (n < table->ions.nuclide_count) {
        const Nuclide *nuclide = nuclide_list(table) + n;
        real mixing = ln_share + nuclide->ln_Z + 1.0 - nuclide->sums[SUM_Z] * means->sums[SUM_IONS] * inverse_ye;
        Direction along;
        toward_nuclide(table, means, n, &along);
        change = charged_change(table, mixture, place, line, &along, nuclide);
        change.pressure = nuclide->inverse_A * change.pressure;
        change.energy = nuclide->inverse_A * change.energy;
        change.free_energy = nuclide->inverse_A * (change.free_energy + heat * mixing);
    } else {
        add_neutral_change(place, all(1), &change);
        change.free_energy = heat * (ln_share + 1.0) + place->T * ideal_gas(place, constant(1)).value;
    }
    change.free_energy = pick(less(all(0), Y), change.free_energy, all(-HUGE_VAL));
    return change;
}

/* Of P and e, by the average ion's abar or zbar. */
ROUTINE Change average_ion_change(const Table *table, const IonMixture *mixture, const Place *place,
                                  const Isochore *line, double d_abar, double d_zbar) {
    Direction along;
    real neutrals_y = toward_average_ion(table, mixture, d_abar, d_zbar, &along);
    Change change = charged_change(table, mixture, place, line, &along, NULL);
    add_neutral_change(place, neutrals_y, &change);
    return change;
}

#endif
