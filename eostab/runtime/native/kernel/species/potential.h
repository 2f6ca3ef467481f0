/* The free energy in a species table: the electrons' surface, the sum of the ions', and the closed forms. */
#ifndef EOSTAB_SPECIES_POTENTIAL_H
#define EOSTAB_SPECIES_POTENTIAL_H

#include "../axis/mixture.h"
#include "../place.h"
#include "average_ion.h"
#include "guard.h"

/* The means of a table that is fixed at one composition are stored. Any composition that is given is only checked. */
ROUTINE void read_fixed_ions(const Table *table, const Composition *given, IonMixture *mixture) {
    mixture->means = *(const IonMeans *)array_at(table, FIXED_MEANS);
    mixture->pooled = numbers(table, FIXED_FRACTIONS);
    mixture->room[0] = 1;
    mixture->terms = terms_of(mixture->room, 1, nuclides_from(table, 0), 1);
    if (!given->x) return;
    AxisMixture checked;
    read_composition(table, given, &checked);
    mixture->means.common.status = checked.common.status;
    mixture->means.common.notes = checked.common.notes;
}

/* Without the entropy, the mixing term may be left at 0. */
ROUTINE void read_ion_mixture(const Table *table, const Composition *given, int with_entropy, IonMixture *mixture) {
    begin_mixture(table, &mixture->means.common);
    mixture->is_average = 0;
    mixture->pooled = NULL;
    if (given->abar)
        read_average_ion(table, *given->abar, *given->zbar, mixture);
    else if (table->any_mixture)
        read_fractions(table, given, with_entropy, mixture);
    else
        read_fixed_ions(table, given, mixture);
}

/* What has been read of the table along one isochore. A step in T reads again only the patches that it leaves. */
typedef struct {
    Ionic at;
    Spot in_electrons;                       /* in r */
    double electron_cold[QUAD], ion_cold[QUAD]; /* with their derivatives in r */
    size_t electron_cell, ion_cell;          /* that the sections are of; the second has the phase in its last bit */
    Section electrons, ions;
    double band_width;
    int has_melting;
    Melting melting;

    /* At the last temperature that was read. */
    Jet electron_thermal;
    int is_capped, is_stabilized;
} Isochore;

INLINE void begin_isochore(const Table *table, const IonMixture *mixture, double r, Isochore *line) {
    const Ionic at = {table, mixture, NULL, NULL, r, spot_on(&table->ions.r_axis, r)};
    const Spot spot = line->in_electrons = spot_on(&table->ions.electron_axis, r);
    const Quad electrons = curve_at(numbers(table, ELECTRON_CURVE) + spot.cell * ORDER, spot.offset);
    line->at = at;
    store_quad(line->electron_cold, quad_product(four_of(mixture->means.common.ye), electrons));
    store_quad(line->ion_cold, ions_cold(table, &mixture->terms, r));
    line->electron_cell = line->ion_cell = SIZE_MAX;
    line->band_width = table->melting_width;
    line->has_melting = 0;
}

ROUTINE const Melting *melting_of(Isochore *line) {
    Ionic at = line->at;
    at.along = NULL; /* as it is; said here, it lets the compiler drop the other case */
    if (!line->has_melting) find_melting(&at, &line->melting);
    line->has_melting = 1;
    return &line->melting;
}

INLINE int may_be_in_band(const Isochore *line, const Place *place) {
    /* |ln(1 + w u)| < w/(1 - w) */
    const double distance = fabs(place->t - melting_t(&line->at.mixture->means.common, place->r));
    return distance * (1 - line->band_width) < line->band_width;
}

INLINE int line_may_be_capped(const Isochore *line, const Place *place, double cold, double thermal) {
    const Table *table = line->at.table;
    return table->ions.stabilize && may_be_capped(table, line->at.mixture->means.sums, place->r, place->t, place->T,
                                                  line->electron_cold[0], line->ion_cold[0], cold, thermal);
}

/* Adds to the ions' energy all that is not linear in the composition, but for the mixing correction. `m` is NULL in a
 * liquid that is clear of the melting band. */
INLINE void add_closed_forms(const Ionic *at, const Melting *m, const Place *place, Isochore *line, Energy *e) {
    const int solid = place->solid > 0, in_band = m && is_in_band_of(line->band_width, place->T, m->T.value);
    Jet band = constant(0);
    if (at->mixture->is_average) mass_correction(at->mixture, at->along, at->r, place->T, e);
    const Jet liquid_cold = e->cold;
    if (solid) {
        e->cold = plus(e->cold, m->shift.cold);
        e->thermal = plus(e->thermal, m->shift.thermal);
    }
    if (solid && m->is_heated) { /* F gains -heat (T - T_m)^2/(2 T_m) */
        e->cold = minus(e->cold, scaled(0.5, times(m->heat, m->T)));
        e->thermal = plus(e->thermal, times(m->heat, offset(1, over(power_law(-0.5 * place->T, 0, 1, 0), m->T))));
    }
    if (solid && m->faded.value > 0) {
        Jet part[2];
        faded_part(at, m->faded, place->t, part);
        e->thermal = minus(e->thermal, part[0]);
    }
    if (in_band) {
        band = band_term(m, line->band_width, place->T, solid);
        e->thermal = plus(e->thermal, times(band, m->entropy));
    }
    line->is_capped = line_may_be_capped(line, place, e->cold.value, e->thermal.value) &&
                      cap_binding(at, place->t, place->T, liquid_cold, e);
    line->is_stabilized = line->is_capped;
    if (!at->table->ions.stabilize || !(solid || in_band)) return;
    line->is_stabilized |= m->is_repaired;
    if (at->r >= at->table->ions.thin_below && m->faded.value == 0) return;
    const Jet margin = latent_margin(at, m->faded);
    line->is_stabilized = 1;
    e->thermal = plus(e->thermal, times(offset(solid, band), margin));
    if (solid) e->cold = minus(e->cold, times(m->T, margin));
}

ROUTINE void complete_ions(const Place *place, Isochore *line, Energy *e) {
    add_closed_forms(&line->at, place->solid > 0 || may_be_in_band(line, place) ? melting_of(line) : NULL, place, line, e);
}

INLINE Jet electrons_thermal(const Table *table, const Place *place, Isochore *line) {
    const size_t doubled = table->ions.spans_two, cell = (size_t)(int64_t)place->in_t.cell >> doubled;
    if (cell != line->electron_cell)
        section_of_electrons(table, line->in_electrons, cell, line->at.mixture->means.common.ye, &line->electrons);
    line->electron_cell = cell;
    return section_at(&line->electrons, place->t - numbers(table, LN_T)[(cell << doubled) + doubled], 0);
}

INLINE Jet ions_thermal(const Table *table, const Place *place, Isochore *line) {
    const int phase = place->solid > 0;
    const Spot in_t = spot_in_surface(table, phase, line->at.in_r, place->t);
    if (2 * in_t.cell + (size_t)phase != line->ion_cell)
        section_of_ions(table, phase, &line->at.mixture->terms, in_t.cell, line->at.in_r.offset, &line->ions);
    line->ion_cell = 2 * in_t.cell + (size_t)phase;
    return section_at(&line->ions, in_t.offset, 0);
}

INLINE Energy ions_energy(const Place *place, Isochore *line) {
    Ionic at = line->at;
    at.along = NULL;
    const Jet correction = place->solid > 0 ? constant(0) : ions_correction(&at, place->t);
    const Energy ions = {cold_jet(line->ion_cold), plus(ions_thermal(at.table, place, line), correction)};
    line->is_capped = line->is_stabilized = 0;
    if (place->solid == 0 && !at.mixture->is_average && !may_be_in_band(line, place) &&
        !line_may_be_capped(line, place, ions.cold.value, ions.thermal.value))
        return ions;
    Energy whole = ions; /* a copy, so that the plain liquid can stay in registers */
    complete_ions(place, line, &whole);
    return whole;
}

/* In erg/g, as if the transition were sharp. The place is on the melting line. */
ROUTINE double species_latent_heat(const Table *table, const IonMixture *mixture, Place place) {
    Isochore line;
    Energy phases[PHASES];
    begin_isochore(table, mixture, place.r, &line);
    line.band_width = 0;
    for (int phase = 0; phase < PHASES; phase++) {
        place.solid = phase;
        phases[phase] = ions_energy(&place, &line);
    }
    return (phases[LIQUID].cold.value - phases[SOLID].cold.value) - place.T * (phases[LIQUID].thermal.t - phases[SOLID].thermal.t);
}

/* The potential at the place, in its phase, on an isochore that has been begun at its density. */
ROUTINE void read_on_isochore(const Place *place, Isochore *line, Potential *p) {
    const Table *table = line->at.table;
    const IonMeans *means = &line->at.mixture->means;
    const Energy ions = ions_energy(place, line);
    line->electron_thermal = electrons_thermal(table, place, line);
    Jet g = plus(line->electron_thermal, ions.thermal);
    if (means->sums[SUM_NEUTRALS] != 0) g = plus(g, scaled(means->sums[SUM_NEUTRALS], ideal_gas(place->r, place->t)));
    const Jet cold = plus(cold_jet(line->electron_cold), ions.cold);
    const Spot spot = spot_on(&table->ions.background_axis, place->t);
    const Quad b = curve_at(numbers(table, BACKGROUND_CURVE) + spot.cell * ORDER, spot.offset);
    const Potential whole = {place->rho, 1 / place->rho, place->T, means->common.mixing,
                             {cold.value, cold.r, cold.rr}, {element(b, 0), element(b, 1), element(b, 2)},
                             g.value, g.r, g.t, g.rr, g.rt, g.tt};
    *p = whole;
}

#endif
