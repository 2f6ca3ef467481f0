/* Automatic differentiation for the closed forms of a species table.
 *
 * A Jet is a value with its first and second derivatives in r and t. It also has the derivatives of the value, and of
 * its two slopes, along one direction y in composition. A plain lookup leaves those three at zero. */
#ifndef EOSTAB_SPECIES_JET_H
#define EOSTAB_SPECIES_JET_H

#include "../vectors.h"

typedef struct {
    real value, r, t, rr, rt, tt, y, ry, ty;
} Jet;

#define EOSTAB_EACH_PART(X) X(value) X(r) X(t) X(rr) X(rt) X(tt) X(y) X(ry) X(ty)

/* A function of composition alone, with its derivative along y. */
INLINE Jet of_composition(real value, real y) {
    Jet jet = {value, all(0), all(0), all(0), all(0), all(0), y, all(0), all(0)};
    return jet;
}

INLINE Jet constant(double value) { return of_composition(all(value), all(0)); }

/* A function of r and composition: its derivatives in r, and those of the first two along y. */
INLINE Jet of_density(const real *in_r, const real *along_y) {
    Jet jet = {in_r[0], in_r[1], all(0), in_r[2], all(0), all(0), along_y[0], along_y[1], all(0)};
    return jet;
}

/* A quantity that has this value, and goes as exp(a r + b t + c y). */
INLINE Jet power_law(real value, double a, double b, real c) {
    Jet jet = {value,         a * value, b * value,     a * a * value, a * b * value,
               b * b * value, c * value, a * c * value, b * c * value};
    return jet;
}

INLINE Jet plus(Jet a, Jet b) {
#define EOSTAB_ADD(part) a.part = a.part + b.part;
    EOSTAB_EACH_PART(EOSTAB_ADD)
    return a;
}

INLINE Jet minus(Jet a, Jet b) {
#define EOSTAB_SUBTRACT(part) a.part = a.part - b.part;
    EOSTAB_EACH_PART(EOSTAB_SUBTRACT)
    return a;
}

INLINE Jet scaled(real factor, Jet a) {
#define EOSTAB_SCALE(part) a.part = factor * a.part;
    EOSTAB_EACH_PART(EOSTAB_SCALE)
    return a;
}

/* slope a + offset. */
INLINE Jet linear(double slope, Jet a, double offset) {
    a = scaled(all(slope), a);
    a.value = a.value + offset;
    return a;
}

INLINE Jet pick_jet(mask m, Jet yes, Jet no) {
#define EOSTAB_PICK(part) yes.part = pick(m, yes.part, no.part);
    EOSTAB_EACH_PART(EOSTAB_PICK)
    return yes;
}

INLINE Jet times(Jet a, Jet b) {
    Jet c;
    c.value = a.value * b.value;
    c.r = a.r * b.value + a.value * b.r;
    c.t = a.t * b.value + a.value * b.t;
    c.y = a.y * b.value + a.value * b.y;
    c.rr = (a.rr * b.value + a.value * b.rr) + 2.0 * a.r * b.r;
    c.tt = (a.tt * b.value + a.value * b.tt) + 2.0 * a.t * b.t;
    c.rt = (a.rt * b.value + a.value * b.rt) + (a.r * b.t + a.t * b.r);
    c.ry = (a.ry * b.value + a.value * b.ry) + (a.r * b.y + a.y * b.r);
    c.ty = (a.ty * b.value + a.value * b.ty) + (a.t * b.y + a.y * b.t);
    return c;
}

/* f(x), given f and its first two derivatives at the value of x. */
INLINE Jet chain(Jet x, real f, real slope, real curve) {
    Jet c = scaled(slope, x);
    c.value = f;
    c.rr = c.rr + curve * x.r * x.r;
    c.rt = c.rt + curve * x.r * x.t;
    c.tt = c.tt + curve * x.t * x.t;
    c.ry = c.ry + curve * x.r * x.y;
    c.ty = c.ty + curve * x.t * x.y;
    return c;
}

INLINE Jet over(Jet a, Jet b) {
    real inverse = 1.0 / b.value;
    return times(scaled(inverse, a), chain(scaled(inverse, b), all(1), all(-1), all(2)));
}

INLINE Jet root_of(Jet x) {
    real root = square_root(x.value);
    return chain(scaled(1.0 / x.value, x), root, 0.5 * root, -0.25 * root);
}

INLINE Jet hypotenuse(Jet a, Jet b) { return root_of(plus(times(a, a), times(b, b))); }

/* exp(-x) for x >= 0. It stops at e^-200, which is zero for every purpose and cannot underflow in a product. */
INLINE Jet decay(Jet x) {
    real f = exponential(-lesser(x.value, all(200)));
    return chain(x, f, -f, f);
}

/* The switches of eostab/autodiff/switches.py. Below this z, exp(-1/z) is under 2e-22 and is taken as zero. */
INLINE mask is_switched_on(real z) { return less(all(SWITCH_ONSET), z); }

/* exp(-1/z) for z > 0, which rises from 0 to 1. */
INLINE Jet smooth_step(Jet z) {
    real inverse = 1.0 / greater(z.value, all(SWITCH_ONSET)), squared = inverse * inverse;
    real f = one_if(is_switched_on(z.value)) * exponential(-inverse);
    return chain(z, f, f * squared, f * squared * (squared - 2.0 * inverse));
}

/* z exp(-1/z) for z > 0, whose slope rises from 0 to 1. */
INLINE Jet smooth_ramp(Jet z) {
    real inverse = 1.0 / greater(z.value, all(SWITCH_ONSET));
    real f = one_if(is_switched_on(z.value)) * exponential(-inverse);
    return chain(z, f * z.value, f * (1.0 + inverse), f * inverse * inverse * inverse);
}

#endif
