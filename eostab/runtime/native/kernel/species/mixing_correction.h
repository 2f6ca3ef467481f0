/* The liquid's correction to linear mixing, with its derivatives (Potekhin, Chabrier & Rogers 2009, as updated):
 *
 *     delta Gamma_e^1.5 / [sqrt(3) (1 + u)(1 + c u)^p],    c = 0.0117 D^2,  p = 1.5/beta - 1,  beta = D^-0.2,
 *     u = (2.6 eps + 14 eps^3)/(1 - beta) <Gamma>^beta,    eps = delta/<Z^2.5>,  D = <Z^2>/<Z>^2.
 *
 * For a nearly pure species, delta and D - 1 both vanish and u is their ratio. So both are summed about the whole
 * charge Z0 nearest to <Z>, to which that species adds exactly nothing. Sums here are for each nucleon. */
#ifndef EOSTAB_SPECIES_MIXING_CORRECTION_H
#define EOSTAB_SPECIES_MIXING_CORRECTION_H

#include "../vectors.h"

/* Under this variance of the charges, the mixture is taken as pure. Its square must not underflow. */
static const double PURE_VARIANCE = 1e-150;

/* Under this D - 1, two terms of a series give (1 - beta)/(D - 1) more exactly than the subtraction does. */
static const double SMALL_SPREAD = 1e-5;

typedef struct {
    real Z0, root0;               /* root0 = sqrt(Z0 + 1) */
    real first, second, weighted; /* sums of Y (Z - Z0), Y (Z - Z0)^2 and Y `delta_term` */
} Moments;

typedef struct {
    real Z0, root0, Z_shift, root_shift; /* <Z> - Z0, and sqrt(<Z (Z + 1)>/<Z>) - root0 */
    real delta, variance, spread;        /* spread = D - 1 */
    real epsilon, beta, q, c, p;         /* q = (1 - beta)/spread */
    real u_per_ratio, ratio;             /* u = u_per_ratio ratio <Gamma>^beta, with ratio = delta/variance */
} Correction;

/* One ion's part of delta, about a mean whose root is less than the ion's own by `distance`. */
INLINE real delta_term(double Z, double root, real distance) {
    return Z * (distance * distance) * (1.5 * root - 0.5 * distance);
}

INLINE Moments begin_moments(const real *sums) {
    Moments m;
    m.Z0 = whole_part(sums[SUM_Z] / sums[SUM_IONS] + 0.5);
    m.root0 = square_root(m.Z0 + 1.0);
    m.first = m.second = m.weighted = all(0);
    return m;
}

INLINE void prepare_correction(const real *sums, const Moments *m, Correction *c) {
    const real ions = sums[SUM_IONS], ye = sums[SUM_Z], inverse_ye = 1.0 / ye;
    real shift = (m->second + m->Z0 * m->first) * inverse_ye, root = square_root((m->Z0 + 1.0) + shift);
    c->Z0 = m->Z0;
    c->root0 = m->root0;
    c->Z_shift = m->first / ions;
    c->root_shift = shift / (root + m->root0);
    real variance = m->second - m->first * c->Z_shift;
    real delta = m->weighted - ye * (c->root_shift * c->root_shift) * (root + 0.5 * m->root0);
    mask mixed = less(PURE_VARIANCE * ions, variance);
    c->variance = pick(mixed, variance, all(0));
    c->delta = pick(mixed, delta, all(0));
    c->ratio = c->delta / pick(mixed, variance, all(1));
    c->spread = (c->variance * inverse_ye) * (ions * inverse_ye);

    real D = 1.0 + c->spread, inverse_Z_5_2 = 1.0 / sums[SUM_Z_5_2];
    c->beta = exponential(-0.2 * logarithm(D));
    mask small = less(c->spread, all(SMALL_SPREAD));
    c->q = pick(small, 0.2 - 0.12 * c->spread, (1.0 - c->beta) / greater(c->spread, all(SMALL_SPREAD)));
    c->c = 0.0117 * D * D;
    c->p = 1.5 / c->beta - 1.0;
    c->epsilon = c->delta * inverse_Z_5_2;
    c->u_per_ratio = (2.6 + 14.0 * c->epsilon * c->epsilon) * (ye * inverse_Z_5_2) * (ye / (ions * c->q));
}

/* The correction at one coupling. Derivatives are in ln Gamma_e. */
typedef struct {
    real ln_gamma_e, ln_coupling;
    real per_delta;           /* the correction to F/T over delta, erg/(g K) */
    real a, b, ln_damping;    /* u/(1 + u), c u/(1 + c u) and ln(1 + c u) */
    real log_slope;           /* of the correction's logarithm */
    real value, slope, curve; /* erg/(g K) */
} CorrectionAt;

INLINE CorrectionAt correction_at(const Correction *c, real ratio, real ln_gamma_e, real ln_coupling) {
    CorrectionAt at;
    real u = c->u_per_ratio * ratio * exponential(c->beta * ln_coupling), cu = c->c * u;
    real inverse = 1.0 / ((1.0 + u) * (1.0 + cu));
    at.ln_gamma_e = ln_gamma_e;
    at.ln_coupling = ln_coupling;
    at.a = u * (1.0 + cu) * inverse;
    at.b = cu * (1.0 + u) * inverse;
    at.ln_damping = logarithm(1.0 + cu);
    at.per_delta = GAS_CONSTANT / 1.7320508075688772 * (1.0 + cu) * inverse *
                   exponential(greater(1.5 * ln_gamma_e - c->p * at.ln_damping, all(-300)));
    at.log_slope = 1.5 - c->beta * (at.a + c->p * at.b);
    real log_curve = c->beta * c->beta * (at.a * (at.a - 1.0) + c->p * at.b * (at.b - 1.0));
    at.value = c->delta * at.per_delta;
    at.slope = at.value * at.log_slope;
    at.curve = at.value * (at.log_slope * at.log_slope + log_curve);
    return at;
}

/* The derivatives of `value` and `slope` by one nuclide's Y. `ln_factor_y` is that of ln <Z^(5/3)>.
 * Below, d_ marks such a derivative. A name that ends in _y is delta times one, which stays finite
 * as delta goes to zero. */
ROUTINE void correction_change(const Correction *c, const real *sums, const CorrectionAt *at_mixture,
                               const Nuclide *nuclide, real ln_factor_y, real *change) {
    const double *own = nuclide->sums, Z = own[SUM_Z], root = sqrt(Z + 1);
    const real inverse_ye = 1.0 / sums[SUM_Z], inverse_Z_5_2 = 1.0 / sums[SUM_Z_5_2];
    const real inverse_D = 1.0 / (1.0 + c->spread);
    real distance = (Z - c->Z0) - c->Z_shift;
    real d_delta = delta_term(Z, root, (root - c->root0) - c->root_shift);
    real d_variance = distance * distance, ratio = c->ratio;
    CorrectionAt at = *at_mixture;
    /* In a pure species, u is that of a trace of the species that is being added. */
    mask pure = at_most(c->variance, all(0)) & less(all(0), d_variance);
    if (any(pure)) {
        ratio = pick(pure, d_delta / pick(pure, d_variance, all(1)), ratio);
        at = correction_at(c, ratio, at.ln_gamma_e, at.ln_coupling);
    }
    real d_spread = (d_variance * sums[SUM_IONS] + c->variance) * inverse_ye * inverse_ye -
                    2.0 * c->spread * own[SUM_Z] * inverse_ye;
    real spread_y = c->delta * d_spread, beta_y = -0.2 * c->beta * spread_y * inverse_D;
    real ln_c_y = 2.0 * spread_y * inverse_D, p_y = 0.2 * (c->p + 1.0) * spread_y * inverse_D;
    real ln_q_slope = pick(less(c->spread, all(SMALL_SPREAD)), 0.52 * c->spread - 0.6,
                           (0.2 * c->beta * inverse_D - c->q) / (c->q * greater(c->spread, all(SMALL_SPREAD))));
    real d_epsilon = (d_delta - c->epsilon * own[SUM_Z_5_2]) * inverse_Z_5_2;
    real d_ln_rest = 28.0 * c->epsilon * d_epsilon / (2.6 + 14.0 * c->epsilon * c->epsilon) +
                     2.0 * own[SUM_Z] * inverse_ye - 1.0 / sums[SUM_IONS] - own[SUM_Z_5_2] * inverse_Z_5_2 +
                     c->beta * ln_factor_y;
    real ln_u_y =
        c->delta * d_ln_rest - ln_q_slope * spread_y + beta_y * at.ln_coupling + (d_delta - ratio * d_variance);

    real pb = c->p * at.b;
    real log_slope_y = -beta_y * (at.a + pb) -
                       c->beta * (at.a * (1.0 - at.a) * ln_u_y + p_y * at.b + pb * (1.0 - at.b) * (ln_u_y + ln_c_y));
    change[0] = at.per_delta * (d_delta - at.a * ln_u_y - pb * (ln_u_y + ln_c_y) - p_y * at.ln_damping);
    change[1] = change[0] * at.log_slope + at.per_delta * log_slope_y;
}

#endif
