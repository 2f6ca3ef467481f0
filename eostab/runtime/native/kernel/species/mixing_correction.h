/* The liquid's correction to linear mixing (Potekhin, Chabrier & Rogers 2009, as updated), as F/T:
 *
 *     delta Gamma_e^1.5 / [sqrt(3) (1 + u)(1 + c u)^p],    delta = <Z (Z + 1)^1.5> - <Z> (1 + <Z^2>/<Z>)^1.5,
 *     u = (2.6 eps + 14 eps^3)/(1 - beta) <Gamma>^beta,    eps = delta/<Z^2.5>,
 *     c = 0.0117 D^2,  p = 1.5/beta - 1,  beta = D^-0.2,  D = <Z^2>/<Z>^2.
 *
 * Every lookup of a liquid needs it, so its derivatives in r and t are written out. */
#ifndef EOSTAB_SPECIES_MIXING_CORRECTION_H
#define EOSTAB_SPECIES_MIXING_CORRECTION_H

#include "jet.h"

typedef struct {
    double delta, u, beta, c, p; /* delta is in erg/(g K), with the sqrt(3); u is at <Gamma> = 1 */
} Correction;

static const double CORRECTION_UNIT = 83144626.2102654 / 1.7320508075688772;

/* In a nearly pure species, delta and 1 - beta are both lost to rounding. So is the correction itself, and the floors
 * only keep it finite. They do the same for the negative fractions of the policy tolerant. */
INLINE void prepare_correction(const double *sums, double D, Correction *c) {
    const double q = greater(1 + sums[SUM_Z_2] / sums[SUM_Z], 1);
    const double delta = greater(sums[SUM_DELTA] - sums[SUM_Z] * q * sqrt(q), 0);
    const double eps = delta / greater(sums[SUM_Z_5_2], 0.1 * sums[SUM_Z]);
    D = greater(D, 1 + 1e-11);
    c->beta = exponential(-0.2 * logarithm(D));
    c->u = (2.6 + 14 * eps * eps) * eps / (1 - c->beta);
    c->c = 0.0117 * D * D;
    c->p = 1.5 / c->beta - 1;
    c->delta = CORRECTION_UNIT * delta;
}

INLINE Jet mixing_correction(const Correction *c, double ln_gamma_e, double ln_factor) {
    const double u = c->u * exponential(c->beta * (ln_gamma_e + ln_factor)), cu = c->c * u;
    const double inverse = 1 / ((1 + u) * (1 + cu)), a = (1 + cu) * inverse, b = (1 + u) * inverse;
    const double f = c->delta * a * exponential(greater(1.5 * ln_gamma_e - c->p * logarithm(1 + cu), -300));
    /* Derivatives of ln f, and then of f, in ln Gamma_e = r/3 - t. */
    const double log_slope = 1.5 - c->beta * (u * a + c->p * cu * b);
    const double log_curve = -c->beta * c->beta * (u * a * a + c->p * cu * b * b);
    const double slope = f * log_slope, curve = f * (log_slope * log_slope + log_curve);
    const Jet jet = {f, slope * (1.0 / 3), -slope, curve * (1.0 / 9), curve * (-1.0 / 3), curve, 0, 0, 0};
    return jet;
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
    return times(scaled(CORRECTION_UNIT, delta), over(exp_of(minus(scaled(1.5, gamma_e), damping)), offset(1, u)));
}

#endif
