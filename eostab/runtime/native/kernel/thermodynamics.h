/* Every quantity from the derivatives of one free energy, F = cold(r) + T [g(r, t) + mixing] - T^4 b(t)/rho. */
#ifndef EOSTAB_THERMODYNAMICS_H
#define EOSTAB_THERMODYNAMICS_H

#include "vectors.h"

typedef struct {
    real rho, volume, T, mixing;
    real cold[3], b[3]; /* each with its two derivatives */
    real g, g_r, g_t, g_rr, g_rt, g_tt;
} Potential;

/* A quantity in parts, which can differ by twenty orders of magnitude, and its derivatives in r and t. */
typedef struct {
    real cold, matter, radiation, d_r, d_t;
} Measure;

INLINE real total(Measure m) { return m.cold + (m.matter + m.radiation); }

/* The cold part comes off first: what is left is exact, however small a part of the target it is. */
INLINE real residual(Measure m, real wanted) { return (m.cold - wanted) + (m.matter + m.radiation); }

INLINE Measure pressure(const Potential *p) {
    real T4 = (p->T * p->T) * (p->T * p->T), rho_T = p->rho * p->T;
    Measure m;
    m.cold = p->rho * p->cold[1];
    m.matter = rho_T * p->g_r;
    m.radiation = T4 * p->b[0];
    m.d_r = p->rho * (p->cold[1] + p->cold[2]) + rho_T * (p->g_r + p->g_rr);
    m.d_t = rho_T * (p->g_r + p->g_rt) + T4 * (4.0 * p->b[0] + p->b[1]);
    return m;
}

INLINE Measure entropy(const Potential *p) {
    real T3_volume = p->T * p->T * p->T * p->volume;
    Measure m;
    m.cold = -p->mixing;
    m.matter = -(p->g + p->g_t);
    m.radiation = T3_volume * (4.0 * p->b[0] + p->b[1]);
    m.d_r = -(p->g_r + p->g_rt) - m.radiation;
    m.d_t = T3_volume * (12.0 * p->b[0] + 7.0 * p->b[1] + p->b[2]) - (p->g_t + p->g_tt);
    return m;
}

INLINE Measure energy(const Potential *p) {
    Measure m;
    m.cold = p->cold[0];
    m.matter = -(p->T * p->g_t);
    m.radiation = p->T * (p->T * p->T * p->T * p->volume) * (3.0 * p->b[0] + p->b[1]);
    m.d_r = p->cold[1] - (p->T * p->g_rt + m.radiation);
    m.d_t = p->T * entropy(p).d_t;
    return m;
}

INLINE Measure enthalpy(const Potential *p) {
    Measure e = energy(p), P = pressure(p), m;
    m.cold = e.cold + P.cold * p->volume;
    m.matter = e.matter + P.matter * p->volume;
    m.radiation = e.radiation + P.radiation * p->volume;
    m.d_r = (P.d_r - P.d_t) * p->volume;
    m.d_t = e.d_t + P.d_t * p->volume;
    return m;
}

INLINE Measure measure(int target, const Potential *p) {
    return target == ENERGY     ? energy(p)
           : target == PRESSURE ? pressure(p)
           : target == ENTROPY  ? entropy(p)
                                : enthalpy(p);
}

/* Whether the residual f of a search in t is as small as it can be. The first bound is a step of two doubles
 * in t, and the second the rounding of the thermal part. */
INLINE mask is_converged(Measure m, real f) {
    return at_most(magnitude(f), 8e-15 * m.d_t + 1e-15 * magnitude(m.matter));
}

INLINE mask is_stable(const Potential *p) {
    return less(all(0), total(pressure(p))) & less(all(0), entropy(p).d_t) & less(all(0), pressure(p).d_r);
}

/* What the error of an inversion is measured against. */
INLINE real accuracy_scale(int target, const Potential *p) {
    real size = magnitude(total(measure(target, p)));
    return target == ENERGY ? size + magnitude(total(pressure(p))) * p->volume : size;
}

/* Whether doubles in r or t are fine enough to meet a target to 1e-12. They step by up to 7e-15, so the slope may be
 * about 100 times the target. That fails only where the target passes through zero. */
INLINE mask is_resolved(real slope, real scale) { return at_most(magnitude(slope), 100.0 * scale); }

/* NaN for a negative square, without raising the exception that some hydro codes trap. */
INLINE real speed(real square) { return pick(less(square, all(0)), all(NAN), square_root(magnitude(square))); }

/* Fills in the quantities that follow from F alone, leaving out costly ones that are not wanted. */
INLINE void derive_quantities(const Potential *p, Wanted wanted, real *q) {
    Measure P = pressure(p), e = energy(p), s = entropy(p);
    real inverse_P = 1.0 / total(P), inverse_T = 1.0 / p->T, gruneisen = P.d_t * p->volume / e.d_t;
    q[Q_rho] = p->rho;
    q[Q_T] = p->T;
    if (wanted & want(Q_free_energy))
        q[Q_free_energy] = p->cold[0] + (p->T * (p->g + p->mixing) - P.radiation * p->volume);
    q[Q_pressure] = total(P);
    q[Q_energy] = total(e);
    if (wanted & want(Q_entropy)) q[Q_entropy] = total(s);
    q[Q_enthalpy] = total(enthalpy(p));
    q[Q_cv] = s.d_t;
    q[Q_chi_rho] = P.d_r * inverse_P;
    q[Q_chi_T] = P.d_t * inverse_P;
    real stiffness = P.d_r + P.d_t * gruneisen; /* gamma1 P */
    q[Q_gamma1] = stiffness * inverse_P;
    q[Q_gamma3] = 1.0 + gruneisen;
    q[Q_sound_speed] = speed(stiffness * p->volume);
    q[Q_dP_drho] = P.d_r * p->volume;
    q[Q_dP_dT] = P.d_t * inverse_T;
    q[Q_de_drho] = e.d_r * p->volume;
    if (wanted & want(Q_cp)) q[Q_cp] = s.d_t * stiffness / P.d_r;
    if (wanted & want(Q_grad_ad)) q[Q_grad_ad] = gruneisen * total(P) / stiffness;
    if (wanted & want(Q_sound_speed_relativistic)) {
        real inertia = p->rho * (1.0 + q[Q_enthalpy] * (1 / (SPEED_OF_LIGHT * SPEED_OF_LIGHT)));
        q[Q_sound_speed_relativistic] = speed(stiffness / inertia);
    }
}

#endif
