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
    mixture->room[0] = 1;
    mixture->terms = terms_of(mixture->room, 0, 1);
    if (!given->x) return;
    AxisMixture checked;
    begin_mixture(table, &checked.common);
    read_composition(table, given, &checked);
    mixture->means.common.status = checked.common.status;
    mixture->means.common.notes = checked.common.notes;
}

/* Without the entropy, the mixing term may be left at 0. */
INLINE void read_ion_mixture(const Table *table, const Composition *given, int with_entropy, IonMixture *mixture) {
    begin_mixture(table, &mixture->means.common);
    mixture->is_average = 0;
    if (given->abar)
        read_average_ion(table, *given->abar, *given->zbar, mixture);
    else if (table->any_mixture)
        read_fractions(table, given, with_entropy, mixture);
    else
        read_fixed_ions(table, given, mixture);
}

INLINE void place_point(const Table *table, double ye, double rho, double T, Place *place) {
    place->rho = rho;
    place->T = T;
    place->t = quick_log(elementary(table), T);
    place->r = quick_log(elementary(table), rho * ye);
}

/* As `locate`, without the cells of the nodes. Returns the status. */
INLINE int locate_point(const Table *table, const Mixture *mixture, double rho, double T, Place *place) {
    double status = mixture->status;
    rho = limit_to_table(rho, mixture->rho_min, mixture->rho_max, EOSTAB_RHO_OUT_OF_RANGE, &status);
    place_point(table, mixture->ye, rho, limit_to_table(T, table->T_min, table->T_max, EOSTAB_T_OUT_OF_RANGE, &status),
                place);
    choose_phase(mixture, place);
    return (int)status;
}

/* What has been read of the table along one isochore. A step in T reads again only the patches that it leaves. */
typedef struct {
    Ionic at;
    Spot in_electrons;                          /* in r */
    double electron_cold[QUAD], ion_cold[QUAD]; /* with their derivatives in r */
    size_t electron_cell, ion_cell;             /* that the sections are of; the second has the phase in its last bit */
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
    const Quad electrons = curve_at(table, ELECTRON_CURVE, spot);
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
    if (!line->has_melting && has_plain_crystal(at.table)) find_melting(&at, 1, &line->melting);
    if (!line->has_melting && !has_plain_crystal(at.table)) find_melting(&at, 0, &line->melting);
    line->has_melting = 1;
    return &line->melting;
}

/* |ln(1 + w u)| < w/(1 - w) */
INLINE int may_be_in_band(double width, const Mixture *mixture, const Place *place) {
    return EOSTAB_RARELY(width > 0) && fabs(place->t - melting_t(mixture, place->r)) * (1 - width) < width;
}

INLINE int nears_band(const Isochore *line, const Place *place) {
    return may_be_in_band(line->band_width, &line->at.mixture->means.common, place);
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
    if (solid && m->faded.value > 0) {
        Jet harmonic[2];
        ions_surface(at, HARMONIC, place->t, harmonic);
        e->thermal = fade(m, e->thermal, harmonic[0]);
    }
    if (at->mixture->is_average) mass_correction(at->mixture, at->along, at->r, place->T, e);
    const Jet liquid_cold = e->cold;
    if (solid) *e = both(*e, m->shift);
    if (solid && m->is_heated) { /* F gains -heat (T - T_m)^2/(2 T_m) */
        e->cold = minus(e->cold, scaled(0.5, times(m->heat, m->T)));
        e->thermal = plus(e->thermal, times(m->heat, offset(1, over(power_law(-0.5 * place->T, 0, 1, 0), m->T))));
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
    add_closed_forms(&line->at, place->solid > 0 || nears_band(line, place) ? melting_of(line) : NULL, place, line, e);
}

/* These two bring a section up to date, and return the distance of t from its origin. */
INLINE double reach_electrons(Isochore *line, Spot in_t) {
    if (line->electron_cell == SIZE_MAX || in_t.cell != line->electron_cell)
        section_of_electrons(line->at.table, line->in_electrons, in_t.cell, line->at.mixture->means.common.ye,
                             &line->electrons);
    line->electron_cell = in_t.cell;
    return in_t.offset;
}

INLINE double reach_ions(Isochore *line, int phase, double t) {
    const Spot in_t = spot_in_surface(line->at.table, phase, line->at.in_r, t);
    if (line->ion_cell == SIZE_MAX || 2 * in_t.cell + (size_t)phase != line->ion_cell)
        section_of_ions(line->at.table, phase, &line->at.mixture->terms, in_t.cell, line->at.in_r.offset, &line->ions);
    line->ion_cell = 2 * in_t.cell + (size_t)phase;
    return in_t.offset;
}

INLINE Quad background_at(const Table *table, double t) {
    return curve_at(table, BACKGROUND_CURVE, spot_on(&table->ions.background_axis, t));
}

INLINE CorrectionAt liquid_correction(const Isochore *line, int solid, double t) {
    const IonMeans *means = &line->at.mixture->means;
    const CorrectionAt none = {0, 0, 0, 0};
    if (solid || !has_correction(&line->at)) return none;
    return correction_at(elementary(line->at.table), &means->correction, LN_GAMMA_E + line->at.r * (1.0 / 3) - t,
                         means->ln_factor);
}

INLINE Energy ions_energy(const Place *place, Isochore *line) {
    const Jet correction = correction_jet(liquid_correction(line, place->solid > 0, place->t));
    const double in_t = reach_ions(line, place->solid > 0, place->t);
    const Energy ions = {cold_jet(line->ion_cold), plus(section_at(&line->ions, in_t, 0), correction)};
    line->is_capped = line->is_stabilized = 0;
    if (!EOSTAB_RARELY(place->solid > 0 || line->at.mixture->is_average || nears_band(line, place) ||
                       line_may_be_capped(line, place, ions.cold.value, ions.thermal.value)))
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
    return (phases[LIQUID].cold.value - phases[SOLID].cold.value) -
           place.T * (phases[LIQUID].thermal.t - phases[SOLID].thermal.t);
}

/* Adds the electrons, neutral particles and the background b to the ions. `in_t` is from `reach_electrons`. */
INLINE void complete_potential(const Place *place, Isochore *line, Energy ions, double in_t, Quad b, Potential *p) {
    const IonMeans *means = &line->at.mixture->means;
    line->electron_thermal = section_at(&line->electrons, in_t, 0);
    Jet g = plus(line->electron_thermal, ions.thermal);
    if (means->sums[SUM_NEUTRALS] != 0) g = plus(g, scaled(means->sums[SUM_NEUTRALS], ideal_gas(place->r, place->t)));
    const Jet cold = plus(cold_jet(line->electron_cold), ions.cold);
    const double in_r[3] = {cold.value, cold.r, cold.rr};
    begin_potential(&means->common, in_r, place->rho, p);
    UNROLLED for (int d = 0; d < 3; d++) p->b[d] = element(b, d);
    p->T = place->T;
    p->g = g.value, p->g_r = g.r, p->g_t = g.t;
    p->g_rr = g.rr, p->g_rt = g.rt, p->g_tt = g.tt;
}

/* The potential at the place, in its phase, on an isochore that has been begun at its density. */
ROUTINE void read_on_isochore(const Place *place, Isochore *line, Potential *p) {
    const Table *table = line->at.table;
    const double in_t = reach_electrons(line, spot_in_columns(table, place->t));
    const Energy ions = ions_energy(place, line);
    complete_potential(place, line, ions, in_t, background_at(table, place->t), p);
}

#endif
