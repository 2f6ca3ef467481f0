/* The free energy in a species table: the electrons' surface, the sum of the ions', and the closed forms. */
#ifndef EOSTAB_SPECIES_POTENTIAL_H
#define EOSTAB_SPECIES_POTENTIAL_H

#include "../axis/mixture.h"
#include "../place.h"
#include "average_ion.h"
#include "guard.h"

/* The means of a table that is fixed at one composition are stored. Any composition that is given is only checked. */
ROUTINE void read_fixed_ions(const Table *table, const Composition *given, IonMixture *mixture) {
    for (size_t k = 0; k < sizeof(IonMeans) / sizeof(real); k++)
        store((double *)(void *)&mixture->means + k * LANES, all(numbers(table, FIXED_MEANS)[k]));
    mixture->surfaces = one_surface(0, mixture->weight, mixture->nuclide);
    mixture->is_average = 0;
    if (!given->x) return;
    AxisMixture checked;
    read_composition(table, given, &checked);
    mixture->means.common.status = checked.common.status;
    mixture->means.common.notes = checked.common.notes;
}

INLINE void read_ion_mixture(const Table *table, const Composition *given, IonMixture *mixture) {
    if (given->abar)
        read_average_ion(table, given, mixture);
    else if (table->any_mixture)
        read_fractions(table, given, mixture);
    else
        read_fixed_ions(table, given, mixture);
}

/* What has been read of the table along one isochore. A step in T reads again only the cells that it leaves. */
typedef struct {
    Span in_r, in_cold; /* on the ions' axes */
    WeightBundle in_r_weights;
    real electron_cold[3], surface_cold[3];

    real electron_cell; /* -1 until it is read */
    Slice electrons;
    IonCell cell; /* its `solid` is -1 until it is read */
    CellSums sums;
    Slice ions, anharmonic;

    mask has_melting;
    MeltingPoint melting;

    /* At the last temperature that was read. */
    WeightBundle in_t_weights;
    Jet electron_thermal;
    Jet ion_cold, ion_thermal; /* with the correction for mixing or for mass, but not yet the shift or the guard */
    CorrectionAt correction;
    Oscillators oscillators;
    mask capped, stabilized;
} Isochore;

ROUTINE void continue_below_axis(const Place *place, Isochore *line) {
    const Span *spans[3] = {&place->in_r, &line->in_r, &line->in_cold};
    for (int n = 0; n < 3; n++) replace_weights(&line->in_r_weights, n, density_weights(EOSTAB_BIQUINTIC, spans[n]));
}

ROUTINE void begin_isochore(const Table *table, const IonMixture *mixture, const Place *place, Isochore *line) {
    real cell[CELL_SIZE];
    line->in_r = even_span(&table->ions.r_axis, place->r);
    line->in_cold = even_span(&table->ions.cold_axis, place->r);
    weigh_three(&place->in_r, &line->in_r, &line->in_cold, &line->in_r_weights);
    /* The ions' axes start no later than the electrons'. */
    if (any(less(place->in_r.fraction, all(BELOW_AXIS)))) continue_below_axis(place, line);
    Index index = index_of(3.0 * place->in_r.cell);
    gather_cell(numbers(table, ELECTRON_COLD), &index, cell);
    Weights weights = weights_in(&line->in_r_weights, ELECTRONS);
    UNROLLED for (int d = 0; d < 3; d++) line->electron_cold[d] = interpolate(&weights, d, cell);
    if (table->order != EOSTAB_BIQUINTIC)
        replace_weights(&line->in_r_weights, ELECTRONS, density_weights(EOSTAB_BICUBIC, &place->in_r));
    weights = weights_in(&line->in_r_weights, COLD_IONS);
    read_ion_cold(table, &mixture->surfaces, &line->in_cold, &weights, line->surface_cold);
    line->electron_cell = line->cell.solid = line->cell.in_t.cell = all(-1);
    line->has_melting = no_lanes();
}

INLINE Jet ion_jet(const Isochore *line, const Slice *slice) {
    Weights in_t = weights_in(&line->in_t_weights, IONS);
    return slice_jet(slice, &in_t);
}

INLINE void need_melting_point(const Table *table, const IonMixture *mixture, real r, mask needed, Isochore *line) {
    if (!any(needed & opposite(line->has_melting))) return;
    line->has_melting |= needed;
    read_melting_point(table, mixture, r, &line->in_r, &line->in_r_weights, line->has_melting, &line->melting);
}

/* Brings the slices up to date with the place's temperature and phase. */
INLINE void read_slices(const Table *table, const IonMixture *mixture, const Place *place, Isochore *line) {
    IonCell cell = find_ion_cell(table, &line->in_r, place->t, place->solid);
    mask moved = differs(cell.in_t.cell, line->cell.in_t.cell) | differs(cell.solid, line->cell.solid);
    mask solid = less(all(0), place->solid);
    line->cell = cell;
    if (any(moved)) {
        sum_cells(table, &mixture->surfaces, &cell, WHOLE_CRYSTAL, lanes_of(moved), &line->sums);
        slice_sums(&line->sums, &line->in_r_weights, &line->ions);
        if (is_faded(table) && any(solid))
            read_ion_slice(table, &mixture->surfaces, &cell, ANHARMONIC_PART, solid, &line->in_r_weights,
                           &line->anharmonic);
    }
    if (any(differs(place->in_t.cell, line->electron_cell))) {
        Index index = plane_index(table, place);
        line->electron_cell = place->in_t.cell;
        Weights in_r = weights_in(&line->in_r_weights, ELECTRONS);
        slice_surface(numbers(table, ELECTRON_THERMAL), &index, table->T_count * NODE_SIZE, NODE_SIZE, &in_r, 3,
                      &line->electrons);
    }
    need_melting_point(table, mixture, place->r, solid, line);
}

/* F/T of an ideal gas of `count` particles of mass m_u for each nucleon, at the density of the electrons. */
INLINE Jet ideal_gas(const Place *place, Jet count) {
    Jet each = of_composition(GAS_CONSTANT * (place->r - 1.5 * place->t + IDEAL_GAS_OFFSET), all(0));
    each.r = all(GAS_CONSTANT);
    each.t = all(-1.5 * GAS_CONSTANT);
    return times(count, each);
}

/* `along` may be NULL, and then `cold` and `thermal` have nothing along y. */
INLINE void begin_ion_energy(const Table *table, const IonMeans *means, const Place *place, const Isochore *line,
                             const Direction *along, Jet cold, Jet thermal, IonEnergy *e) {
    e->cold = cold;
    e->cold_seen = linear(binding_allowance(table), e->cold, 0);
    e->thermal = thermal;
    e->ions = sum_jet(means, along, SUM_IONS);
    e->ye = sum_jet(means, along, SUM_Z);
    e->ideal = plus(ideal_gas(place, e->ions), linear(GAS_CONSTANT, sum_jet(means, along, SUM_IDEAL), 0));
    e->fade = of_composition(means->fade, all(0));
    e->T_melt = e->latent = constant(1);
    e->r = place->r;
    e->T = place->T;
    e->electron_cold = means->common.ye * line->electron_cold[0];
    e->solid = less(all(0), place->solid);
    e->capped = e->changed = no_lanes();
}

/* Adds the crystal's shift. `gap_y` is the change of G along y at constant t, and `t_y` that of the melting line. */
ROUTINE void add_melting_shift(const MeltingPoint *m, const OnLine *gap_y, real t_y, IonEnergy *e) {
    Jet gap = gap_jet(&m->gap, 0, gap_y, t_y), entropy = linear(-1, plus(gap, gap_jet(&m->gap, 1, gap_y, t_y)), 0);
    e->T_melt = power_law(m->T, 1.0 / 3, 0, t_y);
    e->latent = over(entropy, linear(GAS_CONSTANT, e->ions, 0));
    e->cold = plus(e->cold, pick_jet(e->solid, times(e->T_melt, gap), constant(0)));
}

INLINE void add_correction(const Table *table, const IonMixture *mixture, const Place *place, Isochore *line) {
    const IonMeans *means = &mixture->means;
    if (!has_correction(table, mixture) || every(less(all(0), place->solid))) return;
    real ln_gamma_e = LN_GAMMA_E + place->r * (1.0 / 3) - place->t, liquid = 1.0 - place->solid;
    line->correction =
        correction_at(&means->correction, means->correction.ratio, ln_gamma_e, ln_gamma_e + means->ln_factor);
    Jet variable = constant(0);
    variable.r = all(1.0 / 3);
    variable.t = all(-1);
    const CorrectionAt *at = &line->correction;
    line->ion_thermal =
        plus(line->ion_thermal, chain(variable, liquid * at->value, liquid * at->slope, liquid * at->curve));
}

/* The potential at the place, in its phase, on an isochore that has been begun at its density. */
ROUTINE void read_on_isochore(const Table *table, const IonMixture *mixture, const Place *place, Isochore *line,
                              Potential *p) {
    const IonMeans *means = &mixture->means;
    const real nothing[2] = {all(0), all(0)};
    read_slices(table, mixture, place, line);
    Span in_background = even_span(&table->background_axis, place->t);
    weigh_three(&place->in_t, &line->cell.in_t, &in_background, &line->in_t_weights);
    if (table->order != EOSTAB_BIQUINTIC) replace_weights(&line->in_t_weights, ELECTRONS, cubic_weights(&place->in_t));
    Weights in_t = weights_in(&line->in_t_weights, ELECTRONS);
    line->electron_thermal = slice_jet(&line->electrons, &in_t);
    line->ion_thermal = ion_jet(line, &line->ions);
    in_t = weights_in(&line->in_t_weights, RADIATION);
    background_in(table, &in_background, &in_t, p->b);
    mask solid = less(all(0), place->solid);
    if (is_faded(table) && any(solid)) {
        Jet anharmonic = ion_jet(line, &line->anharmonic);
        line->ion_thermal = plus(line->ion_thermal, scaled(means->fade - 1.0, anharmonic));
    }
    line->ion_cold = of_density(line->surface_cold, nothing);
    add_correction(table, mixture, place, line);
    if (mixture->is_average) {
        Jet cold, thermal;
        read_oscillators(&mixture->average, place->r, place->t, &line->oscillators);
        mass_correction(means, &line->oscillators, NULL, &cold, &thermal);
        line->ion_cold = plus(line->ion_cold, cold);
        line->ion_thermal = plus(line->ion_thermal, thermal);
    }

    IonEnergy quick;
    begin_ion_energy(table, means, place, line, NULL, line->ion_cold, line->ion_thermal, &quick);
    Jet cold = quick.cold, g = quick.thermal;
    line->capped = line->stabilized = no_lanes();
    if (any(table->ions.stabilize ? may_need_guard(&quick) : solid)) {
        /* A second copy, so that the compiler can drop what the test above does not use of the first. */
        IonEnergy e;
        OnLine unchanged;
        memset(&unchanged, 0, sizeof unchanged);
        begin_ion_energy(table, means, place, line, NULL, line->ion_cold, line->ion_thermal, &e);
        if (any(solid)) add_melting_shift(&line->melting, &unchanged, all(0), &e);
        if (table->ions.stabilize) apply_guard(table, mixture, NULL, &e);
        cold = e.cold;
        g = e.thermal;
        line->capped = e.capped;
        line->stabilized = e.changed;
    }

    const real ye = means->common.ye, *electrons = line->electron_cold;
    real all_cold[3] = {ye * electrons[0] + cold.value, ye * electrons[1] + cold.r, ye * electrons[2] + cold.rr};
    g = plus(scaled(ye, line->electron_thermal), g);
    if (any(less(all(0), means->neutrals))) g = plus(g, ideal_gas(place, of_composition(means->neutrals, all(0))));
    begin_potential(&means->common, all_cold, place->rho, p);
    p->T = place->T;
    p->g = g.value;
    p->g_r = g.r;
    p->g_t = g.t;
    p->g_rr = g.rr;
    p->g_rt = g.rt;
    p->g_tt = g.tt;
}

/* Starts to fetch the cells that a lookup at the place will read first. */
INLINE void prefetch_ion_cells(const Table *table, const IonMixture *mixture, const Place *place) {
    Index index = plane_index(table, place);
    prefetch_cell(numbers(table, ELECTRON_THERMAL), &index, table->T_count * NODE_SIZE);
    Span in_r = even_span(&table->ions.r_axis, place->r);
    IonCell cell = find_ion_cell(table, &in_r, place->t, place->solid);
    const size_t node = table->ions.surface_count * NODE_SIZE;
    EACH_LANE(lane) {
        size_t row;
        if (lane > 0 && cell.corner.at[lane] == cell.corner.at[lane - 1]) continue;
        const double *corner = corner_of(table, &cell, WHOLE_CRYSTAL, lane, &row);
        for (int k = 0; k < mixture->surfaces.count; k++) {
            const double *first = corner + (size_t)mixture->surfaces.nuclide[k][lane] * NODE_SIZE;
            UNROLLED for (size_t c = 0; c < 4; c++) PREFETCH(first + c / 2 * row + c % 2 * node);
        }
    }
}

#endif
