/* The free energy in a species table: the electrons' surface, the sum of the ions', and the closed forms. */
#ifndef EOSTAB_SPECIES_POTENTIAL_H
#define EOSTAB_SPECIES_POTENTIAL_H

#include "../axis/mixture.h"
#include "../place.h"
#include "average_ion.h"
#include "guard.h"

/* The means of a table that is fixed at one composition are stored. Any composition that is given is only checked. */
ROUTINE void read_fixed_ions(const Table *table, const Composition *given, IonMixture *mixture) {
    const Composition own = of_fractions(NULL, 0, 1);
    for (size_t k = 0; k < sizeof(IonMeans) / sizeof(real); k++)
        store((double *)(void *)&mixture->means + k * LANES, all(numbers(table, FIXED_MEANS)[k]));
    point_at_fractions(table, &own, no_lanes(), all(1), &mixture->fractions);
    weigh_one_surface(0, 1, &mixture->surfaces);
    mixture->is_average = 0;
    if (!given->x) return;
    AxisMixture checked;
    read_composition(table, given, &checked);
    mixture->means.common.status = checked.common.status;
    mixture->means.common.notes = checked.common.notes;
}

/* The mixture must stay where it is, since it points into itself. */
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
    Span in_r; /* on the ions' axis */
    Weights r_weights, electron_weights;
    real electron_cold[3], surface_cold[3];

    real electron_cell; /* -1 until it is read */
    Slice electrons;
    IonCell cell; /* its `solid` is -1 until it is read */
    CellSums sums;
    Slice ions, anharmonic;

    mask has_melting;
    MeltingPoint melting;

    /* At the last temperature that was read. */
    Weights t_weights;
    Jet electron_thermal;
    Jet ion_cold, ion_thermal; /* with the correction for mixing or for mass, but not yet the shift or the guard */
    CorrectionAt correction;
    mask capped, stabilized;
} Isochore;

ROUTINE void begin_isochore(const Table *table, const IonMixture *mixture, const Place *place, Isochore *line) {
    real cell[CELL_SIZE];
    Index index = index_of(3.0 * place->in_r.cell);
    gather_cell(numbers(table, ELECTRON_COLD), &index, cell);
    line->electron_weights = density_weights(EOSTAB_BIQUINTIC, &place->in_r);
    UNROLLED for (int d = 0; d < 3; d++) line->electron_cold[d] = interpolate(&line->electron_weights, d, cell);
    if (table->order != EOSTAB_BIQUINTIC) line->electron_weights = density_weights(table->order, &place->in_r);
    line->in_r = even_span(&table->ions.r_axis, place->r);
    line->r_weights = density_weights(EOSTAB_BIQUINTIC, &line->in_r);
    read_ion_cold(table, &mixture->surfaces, place->r, line->surface_cold);
    line->electron_cell = line->cell.solid = line->cell.in_t.cell = all(-1);
    line->has_melting = no_lanes();
}

INLINE void need_melting_point(const Table *table, const IonMixture *mixture, real r, mask needed, Isochore *line) {
    if (!any(needed & opposite(line->has_melting))) return;
    line->has_melting |= needed;
    read_melting_point(table, mixture, r, &line->in_r, &line->r_weights, line->has_melting, &line->melting);
}

/* Brings the slices up to date with the place's temperature and phase. */
INLINE void read_slices(const Table *table, const IonMixture *mixture, const Place *place, Isochore *line) {
    IonCell cell = find_ion_cell(table, &line->in_r, place->t, place->solid);
    mask moved = differs(cell.in_t.cell, line->cell.in_t.cell) | differs(cell.solid, line->cell.solid);
    mask solid = less(all(0), place->solid);
    line->cell = cell;
    if (any(moved)) {
        sum_cells(table, &mixture->surfaces, &cell, WHOLE_CRYSTAL, lanes_of(moved), &line->sums);
        slice_sums(&line->sums, &line->r_weights, &line->ions);
        if (is_faded(table) && any(solid))
            read_ion_slice(table, &mixture->surfaces, &cell, ANHARMONIC_PART, solid, &line->r_weights, &line->anharmonic);
    }
    if (any(differs(place->in_t.cell, line->electron_cell))) {
        Index index = plane_index(table, place);
        line->electron_cell = place->in_t.cell;
        slice_surface(numbers(table, ELECTRON_THERMAL), &index, table->T_count * NODE_SIZE, &line->electron_weights, 3,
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
INLINE void begin_ion_energy(const Table *table, const IonMeans *means, const Place *place, const Isochore *line, const Direction *along,
                             Jet cold, Jet thermal, IonEnergy *e) {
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
    line->correction = correction_at(&means->correction, means->correction.ratio, ln_gamma_e, ln_gamma_e + means->ln_factor);
    Jet variable = constant(0);
    variable.r = all(1.0 / 3);
    variable.t = all(-1);
    const CorrectionAt *at = &line->correction;
    line->ion_thermal = plus(line->ion_thermal, chain(variable, liquid * at->value, liquid * at->slope, liquid * at->curve));
}

/* The potential at the place, in its phase, on an isochore that has been begun at its density. */
ROUTINE void read_on_isochore(const Table *table, const IonMixture *mixture, const Place *place, Isochore *line,
                              Potential *p) {
    const IonMeans *means = &mixture->means;
    const real nothing[2] = {all(0), all(0)};
    read_slices(table, mixture, place, line);
    Weights in_t = table_weights(table, &place->in_t);
    line->electron_thermal = slice_jet(&line->electrons, &in_t);
    line->t_weights = quintic_weights(&line->cell.in_t);
    line->ion_thermal = slice_jet(&line->ions, &line->t_weights);
    mask solid = less(all(0), place->solid);
    if (is_faded(table) && any(solid)) {
        Jet anharmonic = slice_jet(&line->anharmonic, &line->t_weights);
        line->ion_thermal = plus(line->ion_thermal, scaled(means->fade - 1.0, anharmonic));
    }
    line->ion_cold = of_density(line->surface_cold, nothing);
    add_correction(table, mixture, place, line);
    if (mixture->is_average) {
        Jet cold, thermal;
        mass_correction(mixture, NULL, place->r, place->t, &cold, &thermal);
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
    read_background(table, place->t, p->b);
}

/* Starts to fetch the cells that a lookup at the place will read first. */
INLINE void prefetch_ion_cells(const Table *table, const IonMixture *mixture, const Place *place) {
    Index index = plane_index(table, place);
    prefetch_cell(numbers(table, ELECTRON_THERMAL), &index, table->T_count * NODE_SIZE);
    Span in_r = even_span(&table->ions.r_axis, place->r);
    IonCell cell = find_ion_cell(table, &in_r, place->t, place->solid);
    const size_t node = table->ions.nuclide_count * NODE_SIZE;
    EACH_LANE(lane) {
        size_t row;
        if (lane > 0 && cell.corner.at[lane] == cell.corner.at[lane - 1]) continue;
        const double *corner = corner_of(table, &cell, WHOLE_CRYSTAL, lane, &row);
        for (int k = 0; k < mixture->surfaces.listed; k++) {
            const double *first = corner + listed_term(&mixture->surfaces, k, lane).nuclide * NODE_SIZE;
            UNROLLED for (size_t c = 0; c < 4; c++) PREFETCH(first + c / 2 * row + c % 2 * node);
        }
    }
}

#endif
