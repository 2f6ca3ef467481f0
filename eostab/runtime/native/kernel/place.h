/* A point's place on the table's grid of r and t, and what both kinds of table read and report there. */
#ifndef EOSTAB_PLACE_H
#define EOSTAB_PLACE_H

#include "hermite.h"
#include "mixture.h"
#include "thermodynamics.h"

typedef struct {
    real rho, T, r, t;
    real solid; /* 0 or 1 */
    Span in_r, in_t;
    Index cold, thermal; /* in an axis table: of the cell, for the first node of the mixture */
} Place;

/* A density or temperature that the table covers: x itself, or else the nearest edge, with the fault noted. */
INLINE real limit_to_table(real x, real low, real high, int fault, real *status) {
    mask inside = at_most(low * (1 - EDGE_ROUNDING), x) & at_most(x, high * (1 + EDGE_ROUNDING));
    if (every(inside)) return x;
    mask usable = less(all(0), x) & at_most(x, all(DBL_MAX));
    *status = add_fault(add_fault(*status, opposite(inside), fault), opposite(usable), EOSTAB_INVALID_INPUT);
    return pick(inside, x, lesser(greater(pick(usable, x, low), low), high));
}

INLINE void place_rho(const Table *table, const Mixture *mixture, real rho, real *status, Place *place) {
    place->rho = limit_to_table(rho, mixture->rho_min, mixture->rho_max, EOSTAB_RHO_OUT_OF_RANGE, status);
    place->r = logarithm(place->rho * mixture->ye);
    place->in_r = even_span(&table->r_axis, place->r);
}

INLINE void place_T(const Table *table, real T, real *status, Place *place) {
    place->T = limit_to_table(T, all(table->T_min), all(table->T_max), EOSTAB_T_OUT_OF_RANGE, status);
    place->t = logarithm(place->T);
    place->in_t = T_span(table, place->t);
}

INLINE void choose_phase(const Mixture *mixture, Place *place) {
    place->solid = one_if(at_most(place->t, melting_t(mixture, place->r) + MELTING_ROUNDING));
}

/* Returns each lane's status. */
INLINE real locate(const Table *table, const Mixture *mixture, real rho, real T, Place *place) {
    real status = mixture->status;
    place_rho(table, mixture, rho, &status, place);
    place_T(table, T, &status, place);
    choose_phase(mixture, place);
    return status;
}

/* The same for an inversion at given rho. A target that is no number, or so large that differences of it could
 * overflow, is a fault, and is replaced. */
INLINE real locate_isochore(const Table *table, const Mixture *mixture, real rho, real *wanted, Place *place) {
    mask usable = between(*wanted, -1e290, 1e290);
    real status = add_fault(mixture->status, opposite(usable), EOSTAB_INVALID_INPUT);
    *wanted = pick(usable, *wanted, all(1e200));
    place_rho(table, mixture, rho, &status, place);
    return status;
}

INLINE mask is_usable_guess(const Table *table, real T) { return between(T, 0.5 * table->T_min, 2 * table->T_max); }

/* Whether the end of a fast inversion may stand: inside the table, stable, and as exact as is promised. */
INLINE mask is_sound_solution(const Table *table, int target, const Potential *p) {
    mask resolved = is_resolved(measure(target, p).d_t, accuracy_scale(target, p));
    return is_stable(p) & resolved & between(p->T, table->T_min, table->T_max);
}

/* Hydro codes often ask for a target that is colder than the table, so that is recognised without a search. The margin
 * is well past that within which search.h would take the edge itself as a solution. */
INLINE mask is_below_cold_curve(const Table *table, int target, const Place *place, const Potential *p, real wanted) {
    const Measure m = measure(target, p);
    const real margin = 1e-10 * (accuracy_scale(target, p) + magnitude(m.d_t) + magnitude(m.d_r));
    return at_most(place->t, all(numbers(table, LN_T)[0])) & less(all(0), m.d_t) & less(margin, residual(m, wanted));
}

INLINE void read_background(const Table *table, real t, real *b) {
    const Span span = even_span(&table->background_axis, t);
    const Index index = index_of(3.0 * span.cell);
    interpolate_curve(numbers(table, BACKGROUND), &index, &span, b);
}

/* The pressure of the pairs that there would be with no matter, over T^4. What is left of b by rounding is dropped,
 * since in thin gas it could outweigh the matter's pressure. */
INLINE real neutral_pairs(const Table *table, real b) {
    real pairs = b - table->photon_constant;
    return pick(less(pairs, all(4 * DBL_EPSILON * table->photon_constant)), all(0), pairs);
}

/* The part of a potential that does not change along an isochore. */
INLINE void begin_potential(const Mixture *mixture, const real *cold, real rho, Potential *p) {
    p->rho = rho;
    p->volume = 1.0 / rho;
    p->mixing = mixture->mixing;
    UNROLLED for (int d = 0; d < 3; d++) p->cold[d] = cold[d];
}

/* The place's cell in a surface that does not depend on composition, such as ETA. */
INLINE Index plane_index(const Table *table, const Place *place) {
    return index_of((place->in_r.cell * (double)table->T_count + place->in_t.cell) * (double)NODE_SIZE);
}

/* The wanted ones of eta, its derivatives, and the electrons' density and pressure. */
ROUTINE void fill_electrons(const Table *table, const Place *place, real ye, const Potential *p, Wanted wanted,
                            real *values) {
    const size_t row = table->T_count * NODE_SIZE;
    const Index index = plane_index(table, place);
    const Weights in_r = density_weights(table->order, &place->in_r), in_t = table_weights(table, &place->in_t);
    Slice slice;
    if (wanted & (want(Q_eta) | want_range(Q_deta_drho, Q_deta_dT))) {
        /* Among pairs, eta is -m c^2/kT but for its last digits, and its slope in r is steep in T. */
        const Weights quintic_in_t = quintic_weights(&place->in_t);
        Weights eta_in_r = in_r;
        weigh_slopes_alone(&place->in_r, &eta_in_r);
        slice_surface(numbers(table, ETA), &index, row, NODE_SIZE, &eta_in_r, 2, &slice);
        values[Q_eta] = interpolate(&in_t, 0, slice.of[0]);
        values[Q_deta_drho] = interpolate(&quintic_in_t, 0, slice.of[1]) * p->volume;
        values[Q_deta_dT] = interpolate(&in_t, 1, slice.of[0]) / p->T;
        if (!(wanted & want_range(Q_deta_drho, Q_deta_dT))) values[Q_deta_drho] = values[Q_deta_dT] = all(NAN);
    }
    values[Q_lepton_density] = values[Q_electron_pressure] = values[Q_gas_pressure] = all(NAN);
    if (!table->arrays[LEPTONS].bytes || !(wanted & want_range(Q_lepton_density, Q_gas_pressure))) return;

    slice_surface(numbers(table, LEPTONS), &index, row, NODE_SIZE, &in_r, 1, &slice);
    real rho_ye = p->rho * ye, ln_ratio = clamp(interpolate(&in_t, 0, slice.of[0]), 0, 600);
    values[Q_lepton_density] = rho_ye * (1 / ATOMIC_MASS) * exponential(ln_ratio);

    real cold[CELL_SIZE], pairs = (p->T * p->T) * (p->T * p->T) * neutral_pairs(table, p->b[0]);
    const Index cold_index = index_of(3.0 * place->in_r.cell);
    const Weights quintic = table->order == EOSTAB_BIQUINTIC ? in_r : density_weights(EOSTAB_BIQUINTIC, &place->in_r);
    gather_cell(numbers(table, ELECTRON_COLD), &cold_index, cold);
    slice_surface(numbers(table, ELECTRON_THERMAL), &index, row, NODE_SIZE, &in_r, 2, &slice);
    real matter = interpolate(&quintic, 1, cold) + p->T * interpolate(&in_t, 0, slice.of[1]);
    values[Q_electron_pressure] = rho_ye * matter + pairs;
    values[Q_gas_pressure] = pressure(p).cold + (pressure(p).matter + pairs);
}

/* Fills in the wanted quantities, but for the latent heat and the average ion's derivatives. */
INLINE void fill_values(const Table *table, const Mixture *mixture, const Place *place, const Potential *p,
                        Wanted wanted, real *values) {
    derive_quantities(p, wanted, values);
    values[Q_solid_fraction] = place->solid;
    values[Q_ye] = mixture->ye;
    if (wanted & want_range(Q_abar, Q_zbar)) {
        values[Q_abar] = 1.0 / mixture->particles;
        values[Q_zbar] = mixture->ye / mixture->particles;
    }
    if (wanted & want(Q_coupling))
        values[Q_coupling] = mixture->gamma_melt * exponential(melting_t(mixture, place->r) - place->t);
    if (wanted & (want(Q_eta) | want_range(Q_lepton_density, Q_deta_dT))) {
        /* Copies, so that the callers' own can stay in registers. */
        const Place own_place = *place;
        const Potential own_potential = *p;
        fill_electrons(table, &own_place, mixture->ye, &own_potential, wanted, values);
    }
    if (wanted & want_by_average()) UNROLLED for (int q = Q_dP_dabar; q <= Q_de_dzbar; q++) values[q] = all(NAN);
}

/* The flags that no table stores. */
INLINE bits state_flags(const Mixture *mixture, const Potential *p) {
    return bit_if(opposite(is_stable(p)), EOSTAB_FLAG_UNSTABLE) |
           bit_if(less(all(NEUTRON_DRIP), p->rho), EOSTAB_FLAG_NUCLEAR_DENSITY) |
           (to_bits(mixture->notes + TWO_TO_52) & MANTISSA);
}

INLINE void add_flags(bits flags, int32_t *to) {
    Index whole;
    memcpy(&whole, &flags, sizeof whole);
    EACH_LANE(lane) to[lane] |= (int32_t)whole.at[lane];
}

#endif
