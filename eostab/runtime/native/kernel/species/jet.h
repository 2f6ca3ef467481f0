/* Automatic differentiation for the closed forms of a species table.
 *
 * A Jet is a value with its first and second derivatives in r and t. It also has the derivatives of the value, and of
 * its two slopes, along one direction y in composition. A plain lookup leaves those three at zero. */
#ifndef EOSTAB_SPECIES_JET_H
#define EOSTAB_SPECIES_JET_H

#include "../vectors.h"

typedef struct {
    double value, r, t, rr, rt, tt, y, ry, ty;
} Jet;

/* A part of F = cold + T thermal, in erg/g. The two are kept apart, since the first can swamp the second. */
typedef struct {
    Jet cold, thermal;
} Energy;

/* A quantity that has this value, and these slopes in r, t and y. */
INLINE Jet linear(double value, double r, double t, double y) {
    const Jet jet = {value, r, t, 0, 0, 0, y, 0, 0};
    return jet;
}

INLINE Jet constant(double value) { return linear(value, 0, 0, 0); }

/* A quantity that has this value, and goes as exp(a r + b t + c y). */
INLINE Jet power_law(double f, double a, double b, double c) {
    const Jet jet = {f, a * f, b * f, a * a * f, a * b * f, b * b * f, c * f, a * c * f, b * c * f};
    return jet;
}

INLINE Jet plus(Jet a, Jet b) {
    const Jet c = {a.value + b.value, a.r + b.r, a.t + b.t,   a.rr + b.rr, a.rt + b.rt,
                   a.tt + b.tt,       a.y + b.y, a.ry + b.ry, a.ty + b.ty};
    return c;
}

INLINE Energy both(Energy a, Energy b) {
    const Energy sum = {plus(a.cold, b.cold), plus(a.thermal, b.thermal)};
    return sum;
}

INLINE Jet scaled(double k, Jet a) {
    const Jet c = {k * a.value, k * a.r, k * a.t, k * a.rr, k * a.rt, k * a.tt, k * a.y, k * a.ry, k * a.ty};
    return c;
}

INLINE Jet minus(Jet a, Jet b) { return plus(a, scaled(-1, b)); }

INLINE Jet offset(double k, Jet a) {
    a.value += k;
    return a;
}

INLINE Jet times(Jet a, Jet b) {
    Jet c = plus(scaled(b.value, a), scaled(a.value, b));
    c.value = a.value * b.value;
    c.rr += 2 * a.r * b.r;
    c.tt += 2 * a.t * b.t;
    c.rt += a.r * b.t + a.t * b.r;
    c.ry += a.r * b.y + a.y * b.r;
    c.ty += a.t * b.y + a.y * b.t;
    return c;
}

/* f(x), given f and its first two derivatives at the value of x. */
INLINE Jet chain(Jet x, double f, double slope, double curve) {
    Jet c = scaled(slope, x);
    c.value = f;
    c.rr += curve * x.r * x.r;
    c.rt += curve * x.r * x.t;
    c.tt += curve * x.t * x.t;
    c.ry += curve * x.r * x.y;
    c.ty += curve * x.t * x.y;
    return c;
}

/* These three work on x over its value, so that no power of a huge or tiny x can overflow. */
ROUTINE Jet over(Jet a, Jet x) { return times(scaled(1 / x.value, a), chain(scaled(1 / x.value, x), 1, -1, 2)); }

ROUTINE Jet log_of(Jet x) { return chain(scaled(1 / x.value, x), logarithm(x.value), 1, -1); }

ROUTINE Jet hypotenuse(Jet a, Jet b) {
    const Jet x = plus(times(a, a), times(b, b));
    const double root = sqrt(x.value);
    return chain(scaled(1 / x.value, x), root, root / 2, -root / 4);
}

/* It stops at e^-200, which is zero for every purpose and cannot underflow in a product. */
ROUTINE Jet exp_of(Jet x) {
    const double f = exponential(greater(x.value, -200));
    return chain(x, f, f, f);
}

/* The switches of eostab/autodiff/switches.py. exp(-1/z) for z > 0, which rises from 0 to 1: */
INLINE Jet smooth_step(Jet z) {
    if (z.value <= SWITCH_ONSET) return constant(0);
    const double w = 1 / z.value, f = exponential(-w);
    return chain(z, f, f * w * w, f * w * w * w * (w - 2));
}

/* and z exp(-1/z), whose slope does. */
INLINE Jet smooth_ramp(Jet z) {
    if (z.value <= SWITCH_ONSET) return constant(0);
    const double w = 1 / z.value, f = exponential(-w);
    return chain(z, f * z.value, f * (1 + w), f * w * w * w);
}

#endif
