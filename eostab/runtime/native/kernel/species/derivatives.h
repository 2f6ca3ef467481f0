/* Derivatives of P, e and F along a direction in composition, at constant rho and T. */
#ifndef EOSTAB_SPECIES_DERIVATIVES_H
#define EOSTAB_SPECIES_DERIVATIVES_H

#include "potential.h"

/* Under this D - 1, a mixture is taken as pure. */
static const double PURE_SPREAD = 1e-60;

typedef struct {
    double pressure, energy, free_energy, entropy;
} Change;

/* All but the mixing term. The isochore must have been read at the place. */
ROUTINE Change change_along(const Direction *along, Readings *readings, const Place *place, Isochore *line) {
    Ionic at = line->at;
    at.along = along;
    at.readings = readings;
    const int solid = place->solid > 0, melts = solid || nears_band(line, place);
    double own_cold[QUAD];
    Jet thermal[2];
    Melting melting;
    store_quad(own_cold, ions_cold(at.table, &along->terms, at.r));
    ions_surface(&at, solid, place->t, thermal);
    Energy ions = {changing_by(cold_jet(line->ion_cold), cold_jet(own_cold)), thermal[0]};
    if (!solid) ions.thermal = plus(ions.thermal, ions_correction(&at, place->t, LIQUID));
    if (melts) find_melting(&at, 0, &melting);
    if (melts || line->is_stabilized || at.mixture->is_average)
        add_closed_forms(&at, melts ? &melting : NULL, place, line, &ions);

    /* At constant rho, r moves with Y_e. */
    const double r_y = along->sums[SUM_Z] / at.mixture->means.common.ye, T = place->T;
    const Jet ye = linear(1, 0, 0, r_y);
    const Jet c = plus(times(ye, cold_jet(line->electron_cold)), ions.cold);
    const Jet g = plus(times(ye, line->electron_thermal), ions.thermal);
    const Jet neutral = scaled(along->sums[SUM_NEUTRALS], ideal_gas(at.r, place->t));
    const double cold_y = c.y + r_y * c.r, g_y = g.y + r_y * g.r + neutral.value, g_ty = g.ty + r_y * g.rt + neutral.t;
    const Change change = {place->rho * ((c.ry + r_y * c.rr) + T * (g.ry + r_y * g.rr + neutral.r)), cold_y - T * g_ty,
                           cold_y + T * g_y, -(g_y + g_ty)};
    return change;
}

/* The mixing correction's delta and the variance of the charges, both for each nucleon. They vanish for a pure species.
 * So they are summed about the whole charge Z0 nearest to the mean, to which such a species adds exactly nothing. */
typedef struct {
    double Z0, Z_shift, root_shift; /* <Z> - Z0, and sqrt(1 + <Z^2>/<Z>) - sqrt(1 + Z0) */
    double delta, variance;
} Spread;

INLINE double variance_of_ion(const Spread *s, double Z) {
    return ((Z - s->Z0) - s->Z_shift) * ((Z - s->Z0) - s->Z_shift);
}

INLINE double delta_of_ion(const Spread *s, double Z) {
    const double root = sqrt(1 + Z), distance = (root - sqrt(1 + s->Z0)) - s->root_shift;
    return Z * distance * distance * (1.5 * root - 0.5 * distance);
}

ROUTINE Spread spread_of(const Table *table, const IonMixture *mixture) {
    const double *sums = mixture->means.sums;
    const Terms *terms = &mixture->terms;
    Spread s = {floor(sums[SUM_Z] / sums[SUM_IONS] + 0.5), 0, 0, 0, 0};
    double weighted = 0;
    for (size_t k = 0; k < terms->count; k++) {
        const Nuclide *n = nuclide_list(table) + k;
        const double Y = terms->scale * terms->weight[k] * n->sums[SUM_IONS];
        s.Z_shift += Y * (n->Z - s.Z0) / sums[SUM_IONS];
        weighted += Y * n->Z * (n->Z - s.Z0) / sums[SUM_Z];
    }
    s.root_shift = weighted / (sqrt(greater(1 + s.Z0 + weighted, 1)) + sqrt(1 + s.Z0));
    for (size_t k = 0; k < terms->count; k++) {
        const Nuclide *n = nuclide_list(table) + k;
        const double Y = terms->scale * terms->weight[k] * n->sums[SUM_IONS];
        s.variance += Y * variance_of_ion(&s, n->Z);
        s.delta += Y * delta_of_ion(&s, n->Z);
    }
    return s;
}

/* The direction in which one nuclide's mass fraction grows. The nuclide may be the neutron. */
INLINE void toward_nuclide(const Table *table, const IonMixture *mixture, const Spread *s, int n, Direction *along) {
    const Nuclide *nuclide = nuclide_list(table) + n;
    const double *sums = mixture->means.sums, *own = nuclide->sums, D = charge_ratio(sums);
    const double d_ln_ions = own[SUM_IONS] / sums[SUM_IONS], d_ln_ye = own[SUM_Z] / sums[SUM_Z];
    const double d_D = (own[SUM_Z_2] / sums[SUM_Z]) * (sums[SUM_IONS] / sums[SUM_Z]) + D * (d_ln_ions - 2 * d_ln_ye);
    memcpy(along->sums, own, sizeof along->sums);
    along->terms = terms_of(own + SUM_TOTAL, (size_t)n, 1);
    along->ln_factor = own[SUM_Z_5_3] / sums[SUM_Z_5_3] - d_ln_ions;
    along->melting = along->ln_factor - d_D * melting_factor_slope(table->melting_rise, D - 1) /
                                            melting_factor(table->melting_rise, D - 1);
    const double per_variance = sums[SUM_IONS] / (sums[SUM_Z] * sums[SUM_Z]), spread = per_variance * s->variance;
    along->delta = linear(s->delta, 0, 0, own[SUM_IONS] * delta_of_ion(s, nuclide->Z));
    along->spread =
        linear(spread, 0, 0,
               per_variance * own[SUM_IONS] * variance_of_ion(s, nuclide->Z) + spread * (d_ln_ions - 2 * d_ln_ye));
    /* In a pure species, the correction is that of a trace of the species that is being added. Negative fractions can
     * leave no correction at all. */
    along->is_pure = fabs(spread) <= PURE_SPREAD;
    if (along->is_pure) {
        along->delta.value = PURE_SPREAD * sums[SUM_IONS] * along->delta.y;
        along->spread.value = PURE_SPREAD * sums[SUM_IONS] * fabs(along->spread.y);
    } else if (spread < 0 || s->delta <= 0 || sums[SUM_Z_5_2] < 0.1 * sums[SUM_Z]) {
        along->spread.value = 0;
    }
}

/* By each species' mass fraction. The results go to to[k][j * stride], where to[k] is not NULL. */
ROUTINE void differentiate(IonMixture *mixture, const Place *place, Isochore *line, double *const *to, size_t stride) {
    const Table *table = line->at.table;
    const NuclideGroup *groups = (const NuclideGroup *)array_at(table, NUCLIDE_GROUPS);
    const double *sums = mixture->means.sums;
    double X[MOST_SPECIES_IN_MIXTURE];
    pool_fractions(table, &mixture->terms, X);
    const Spread spread = spread_of(table, mixture);
    Readings readings;
    readings.count = readings.has_correction[LIQUID] = readings.has_correction[SOLID] = 0;
    for (int j = 0; j < table->species_count; j++) {
        const int n = nuclide_list(table)[j].first;
        Direction along;
        toward_nuclide(table, mixture, &spread, n, &along);
        const Change change = change_along(&along, &readings, place, line);
        const double ln_share = logarithm(X[n] * groups[n / QUAD].share[n % QUAD] / sums[SUM_Z] + DBL_MIN);
        const double mixing =
            groups[n / QUAD].ions[n % QUAD] * (ln_share + 1) - along.sums[SUM_Z] * sums[SUM_IONS] / sums[SUM_Z];
        const double mixing_y = X[n] > 0 ? GAS_CONSTANT * mixing : -HUGE_VAL;
        const double values[BY_FRACTION] = {change.pressure, change.energy, change.free_energy + place->T * mixing_y,
                                            change.entropy - mixing_y};
        for (int k = 0; k < BY_FRACTION; k++)
            if (to[k]) to[k][(size_t)j * stride] = values[k];
    }
}

/* By the average ion's abar or zbar. */
ROUTINE Change average_ion_change(const Place *place, Isochore *line, double d_abar, double d_zbar) {
    Direction along;
    Readings readings;
    double weight[MOST_SPECIES_IN_MIXTURE];
    readings.count = readings.has_correction[LIQUID] = readings.has_correction[SOLID] = 0;
    toward_average_ion(line->at.table, line->at.mixture, d_abar, d_zbar, weight, &along);
    return change_along(&along, &readings, place, line);
}

#endif
