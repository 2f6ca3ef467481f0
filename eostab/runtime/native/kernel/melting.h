/* Where a mixture melts, and the band over which `melting_width` spreads its latent heat. These are the formulas of
 * eostab/physics/melting.py. With LANES of 1, a `real` is a plain double. */
#ifndef EOSTAB_MELTING_H
#define EOSTAB_MELTING_H

#include "vectors.h"

/* Gamma_m over gamma_melt, where q = <Z^2>/<Z>^2 - 1 is the spread of the ions' charges. */
INLINE real melting_factor(double rise, real q) {
    real a = rise * q;
    return 1.0 + a / square_root(1.0 + 4.0 * a * a);
}

/* Its derivative by q. */
INLINE real melting_factor_slope(double rise, real q) {
    real a = rise * q, square = 1.0 + 4.0 * a * a;
    return rise / (square * square_root(square));
}

/* B(u) = 5/32 + u/2 + (15/16)(u^2/2 - u^4/6 + u^6/30) and two derivatives, for |u| <= 1. They are factored here, so
 * that all three are exactly 0 at u = -1. B' is the liquid's share of the matter at u = (T - T_m)/(w T_m). */
INLINE void band_shape(real u, real *B) {
    real v = 1.0 + u, bump = v * (1.0 - u);
    B[0] = (v * v) * (v * v) * (5.0 + u * (u - 4.0)) * (1.0 / 32);
    B[1] = (v * v) * v * (8.0 + u * (3.0 * u - 9.0)) * (1.0 / 16);
    B[2] = bump * bump * (15.0 / 16);
}

#endif
