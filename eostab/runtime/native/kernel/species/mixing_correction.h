/* The liquid's correction to linear mixing (Potekhin, Chabrier & Rogers 2009, as updated), as F/T:
 *
 *     delta Gamma_e^1.5 / [sqrt(3) (1 + u)(1 + c u)^p],    delta = <Z (Z + 1)^1.5> - <Z> (1 + <Z^2>/<Z>)^1.5,
 *     u = (2.6 eps + 14 eps^3)/(1 - beta) <Gamma>^beta,    eps = delta/<Z^2.5>,
 *     c = 0.0117 D^2,  p = 1.5/beta - 1,  beta = D^-0.2,  D = <Z^2>/<Z>^2.
 *
 * Every lookup of a liquid needs it, so its derivatives in r and t are written out. */
#ifndef EOSTAB_SPECIES_MIXING_CORRECTION_H
#define EOSTAB_SPECIES_MIXING_CORRECTION_H

#include "elementary.h"
#include "jet.h"

typedef struct {
    double delta, u, beta, c, p; /* delta is in erg/(g K), with the sqrt(3); u is at <Gamma> = 1 */
} Correction;

static const double ROOT_THREE = 1.7320508075688772;

/* In a nearly pure species, delta and 1 - beta are both lost to rounding. So is the correction itself, and floors only
 * keep it finite. They do the same for the negative fractions of the policy tolerant. */
INLINE void prepare_correction(const Elementary *e, const double *sums, double D, Correction *c) {
    const double q = fabs(1 + sums[SUM_Z_2] / sums[SUM_Z]), signed_delta = sums[SUM_DELTA] - sums[SUM_Z] * q * sqrt(q);
    const double delta = 0.5 * (signed_delta + fabs(signed_delta)),
                 eps = delta / greater(sums[SUM_Z_5_2], 0.1 * sums[SUM_Z]);
    /* beta and its inverse are cosh h -+ sinh h. No two elements make h over 0.7, and then the series hold to 1e-8. */
    const double h = lesser(0.2 * greater(quick_log(e, D), 1e-11), 1), h2 = h * h;
    const double sinh_h = h * (1 + h2 * (1.0 / 6 + h2 * (1.0 / 120 + h2 * (1.0 / 5040 + h2 * (1.0 / 362880)))));
    const double cosh_less_1 = h2 * (0.5 + h2 * (1.0 / 24 + h2 * (1.0 / 720 + h2 * (1.0 / 40320))));
    c->beta = 1 - (sinh_h - cosh_less_1);
    c->u = (2.6 + 14 * eps * eps) * eps / (sinh_h - cosh_less_1);
    c->c = 0.0117 * D * D;
    c->p = 0.5 + 1.5 * (sinh_h + cosh_less_1);
    c->delta = GAS_CONSTANT / ROOT_THREE * delta;
}

/* The correction at one coupling, and three derivatives of its logarithm in ln Gamma_e = r/3 - t. */
typedef struct {
    double value, first, second, third;
} CorrectionAt;

INLINE CorrectionAt correction_at(const Elementary *e, const Correction *c, double ln_gamma_e, double ln_factor) {
    const double u = c->u * quick_exp(e, c->beta * (ln_gamma_e + ln_factor)), cu = c->c * u, beta2 = c->beta * c->beta;
    const double inverse = 1 / ((1 + u) * (1 + cu)), a = (1 + cu) * inverse, b = (1 + u) * inverse;
    const double of_u = u * a, of_cu = c->p * cu * b, ln_damping = quick_log(e, 1 + cu);
    const CorrectionAt at = {c->delta * a * quick_exp(e, greater(1.5 * ln_gamma_e - c->p * ln_damping, -300)),
                             1.5 - c->beta * (of_u + of_cu), -beta2 * (of_u * a + of_cu * b),
                             -beta2 * c->beta * (of_u * a * (2 * a - 1) + of_cu * b * (2 * b - 1))};
    return at;
}

INLINE Jet correction_jet(CorrectionAt c) {
    const double slope = c.value * c.first, curve = c.value * (c.first * c.first + c.second);
    const Jet jet = {c.value, slope * (1.0 / 3), -slope, curve * (1.0 / 9), curve * (-1.0 / 3), curve, 0, 0, 0};
    return jet;
}

/* The derivative of that jet in t. */
INLINE Jet correction_rate(CorrectionAt c) {
    const Jet f = correction_jet(c);
    const double third = c.value * (c.first * (c.first * c.first + 3 * c.second) + c.third);
    const Jet rate = {f.t, f.rt, f.tt, third * (-1.0 / 9), third * (1.0 / 3), -third, 0, 0, 0};
    return rate;
}

/* The same with its change in composition. That does not vanish in a nearly pure species, so it takes delta and D - 1
 * from a caller that has summed them without cancellation. */
ROUTINE Jet varied_correction(Jet delta, Jet spread, Jet Z_5_2, double ln_gamma_e, Jet ln_factor) {
    if (spread.value == 0) return constant(0);
    const Jet gamma_e = linear(ln_gamma_e, 1.0 / 3, -1, 0), D = offset(1, spread), eps = over(delta, Z_5_2);
    const double below_one = -expm1(-0.2 * log1p(spread.value));
    const Jet one_less_beta = chain(spread, below_one, 0.2 * (1 - below_one) / D.value, 0);
    const Jet beta = offset(1, scaled(-1, one_less_beta)), p = offset(-1, over(constant(1.5), beta));
    const Jet strength = times(offset(2.6, scaled(14, times(eps, eps))), over(eps, one_less_beta));
    const Jet u = times(strength, exp_of(times(beta, plus(gamma_e, ln_factor))));
    const Jet damping = times(p, log_of(offset(1, scaled(0.0117, times(times(D, D), u)))));
    return times(scaled(GAS_CONSTANT / ROOT_THREE, delta),
                 over(exp_of(minus(scaled(1.5, gamma_e), damping)), offset(1, u)));
}

#endif
