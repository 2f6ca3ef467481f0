/* Four doubles that are worked on together: one AVX2 vector, two narrower ones, or plain numbers. */
#ifndef EOSTAB_SPECIES_QUAD_H
#define EOSTAB_SPECIES_QUAD_H

#include "../vectors.h"

#if STRIP == 4
typedef strip Quad; /* not in a struct: GCC clears the upper half of one that is returned */
#define EOSTAB_STRIP_OF(q, k) (q)
#else
typedef struct {
    strip part[QUAD / STRIP];
} Quad;
#define EOSTAB_STRIP_OF(q, k) (q).part[k]
#endif

#define EOSTAB_EACH_STRIP(k) UNROLLED for (int k = 0; k < QUAD / STRIP; k++)

INLINE Quad quad_of(double a, double b, double c, double d) {
#if STRIP == 2
    const Quad q = {{{a, b}, {c, d}}};
#elif STRIP == 4
    const Quad q = {a, b, c, d};
#else
    const Quad q = {{a, b, c, d}};
#endif
    return q;
}

INLINE double element(Quad q, int k) {
#if STRIP == 1
    return EOSTAB_STRIP_OF(q, k);
#else
    return EOSTAB_STRIP_OF(q, k / STRIP)[k % STRIP];
#endif
}

/* Compares a double's bits where they lie in memory. A compiler would take them through a vector register. */
INLINE int has_smaller_bits(const double *x, uint64_t bound) {
#if defined(EOSTAB_X86_VECTORS) && !defined(EOSTAB_GPU_COMPILER) && defined(__GCC_ASM_FLAG_OUTPUTS__)
    int is_below;
    __asm__("cmpq %2, %1" : "=@ccb"(is_below) : "m"(*x), "r"(bound));
    return is_below;
#else
    return to_bits(*x) < bound;
#endif
}

/* Whether four doubles are all from +0 up to 2, which is when their first two bits are clear. */
INLINE int are_under_two(const double *x) {
#if STRIP == 4 && defined(EOSTAB_X86_VECTORS) && defined(EOSTAB_FOR_AVX2)
    typedef long long Words __attribute__((vector_size(32)));
    const strip first_bits = {-2, -2, -2, -2};
    return __builtin_ia32_ptestz256((Words)load_strip(x), (Words)first_bits);
#else
    return (to_bits(x[0]) | to_bits(x[1]) | to_bits(x[2]) | to_bits(x[3])) < to_bits(2);
#endif
}

INLINE Quad four_of(double x) { return quad_of(x, x, x, x); }

INLINE Quad load_quad(const double *from) {
    Quad q;
    EOSTAB_EACH_STRIP(k) EOSTAB_STRIP_OF(q, k) = load_strip(from + k * STRIP);
    return q;
}

INLINE void store_quad(double *to, Quad q) {
    EOSTAB_EACH_STRIP(k) store_strip(to + k * STRIP, EOSTAB_STRIP_OF(q, k));
}

INLINE Quad quad_sum(Quad a, Quad b) {
    EOSTAB_EACH_STRIP(k) EOSTAB_STRIP_OF(a, k) = EOSTAB_STRIP_OF(a, k) + EOSTAB_STRIP_OF(b, k);
    return a;
}

INLINE Quad quad_product(Quad a, Quad b) {
    EOSTAB_EACH_STRIP(k) EOSTAB_STRIP_OF(a, k) = EOSTAB_STRIP_OF(a, k) * EOSTAB_STRIP_OF(b, k);
    return a;
}

INLINE Quad quad_quotient(Quad a, Quad b) {
    EOSTAB_EACH_STRIP(k) EOSTAB_STRIP_OF(a, k) = EOSTAB_STRIP_OF(a, k) / EOSTAB_STRIP_OF(b, k);
    return a;
}

INLINE Quad quad_logarithm(Quad a) {
    EOSTAB_EACH_STRIP(k) EOSTAB_STRIP_OF(a, k) = strip_logarithm(EOSTAB_STRIP_OF(a, k));
    return a;
}

/* a b + c */
INLINE Quad multiply_add(Quad a, Quad b, Quad c) { return quad_sum(quad_product(a, b), c); }

/* The sum of the elements of each. */
INLINE Quad totals(Quad a, Quad b, Quad c, Quad d) {
    const Quad ab = quad_sum(quad_of(element(a, 0), element(b, 0), element(a, 2), element(b, 2)),
                             quad_of(element(a, 1), element(b, 1), element(a, 3), element(b, 3)));
    const Quad cd = quad_sum(quad_of(element(c, 0), element(d, 0), element(c, 2), element(d, 2)),
                             quad_of(element(c, 1), element(d, 1), element(c, 3), element(d, 3)));
    return quad_sum(quad_of(element(ab, 0), element(ab, 1), element(cd, 2), element(cd, 3)),
                    quad_of(element(ab, 2), element(ab, 3), element(cd, 0), element(cd, 1)));
}

#endif
