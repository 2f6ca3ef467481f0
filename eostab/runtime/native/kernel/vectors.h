/* Arithmetic on LANES points at once. This is the only file that knows an instruction set.
 *
 * A `real` holds one double for each lane and takes + - * /. A `mask` holds one truth for each lane and takes & and |.
 * Every width does the same IEEE operations in the same order, and has its own log and exp for that reason. So, with
 * -ffp-contract=off, a point gets the same bits whichever code serves it. */
#ifndef EOSTAB_VECTORS_H
#define EOSTAB_VECTORS_H

#include "query.h"

#define EACH_LANE(lane) for (int lane = 0; lane < LANES; lane++)

/* Where each lane reads in an array. */
typedef struct {
    uint64_t at[LANES];
} Index;

#if LANES == 8
#include <immintrin.h>
typedef double real __attribute__((vector_size(64)));
typedef __mmask8 mask;
typedef uint64_t bits __attribute__((vector_size(64)));

INLINE real all(double x) { return _mm512_set1_pd(x); }
INLINE mask less(real a, real b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
INLINE mask at_most(real a, real b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
INLINE mask opposite(mask m) { return (mask)~m; }
INLINE int lanes_of(mask m) { return m; }
INLINE real pick(mask m, real yes, real no) { return _mm512_mask_blend_pd(m, no, yes); }
INLINE real lesser(real a, real b) { return _mm512_min_pd(a, b); }
INLINE real greater(real a, real b) { return _mm512_max_pd(a, b); }
INLINE real square_root(real x) { return _mm512_sqrt_pd(x); }
INLINE real whole_part(real x) { return _mm512_roundscale_pd(x, _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC); }

INLINE real alternate_pairs(const double *base, const uint64_t *at) {
    real pairs = _mm512_castpd128_pd512(_mm_loadu_pd(base + at[0]));
    pairs = _mm512_mask_broadcast_f64x2(pairs, 0x0c, _mm_loadu_pd(base + at[2]));
    pairs = _mm512_mask_broadcast_f64x2(pairs, 0x30, _mm_loadu_pd(base + at[4]));
    return _mm512_mask_broadcast_f64x2(pairs, 0xc0, _mm_loadu_pd(base + at[6]));
}

/* Each lane's base[at] and base[at + 1]. Plain loads and shuffles beat the gather instructions. */
INLINE void gather_pair(const double *base, const Index *index, real *pair) {
    real even = alternate_pairs(base, index->at), odd = alternate_pairs(base, index->at + 1);
    pair[0] = _mm512_unpacklo_pd(even, odd);
    pair[1] = _mm512_unpackhi_pd(even, odd);
}

#elif LANES == 4
#include <immintrin.h>
typedef double real __attribute__((vector_size(32)));
typedef __m256i mask;
typedef uint64_t bits __attribute__((vector_size(32)));

INLINE real all(double x) { return _mm256_set1_pd(x); }
INLINE mask less(real a, real b) { return (mask)_mm256_cmp_pd(a, b, _CMP_LT_OQ); }
INLINE mask at_most(real a, real b) { return (mask)_mm256_cmp_pd(a, b, _CMP_LE_OQ); }
INLINE mask opposite(mask m) { return ~m; }
INLINE int lanes_of(mask m) { return _mm256_movemask_pd((real)m); }
INLINE real pick(mask m, real yes, real no) { return _mm256_blendv_pd(no, yes, (real)m); }
INLINE real lesser(real a, real b) { return _mm256_min_pd(a, b); }
INLINE real greater(real a, real b) { return _mm256_max_pd(a, b); }
INLINE real square_root(real x) { return _mm256_sqrt_pd(x); }
INLINE real whole_part(real x) { return _mm256_round_pd(x, _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC); }

INLINE real alternate_pairs(const double *base, const uint64_t *at) {
    return _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(base + at[0])), _mm_loadu_pd(base + at[2]), 1);
}

INLINE void gather_pair(const double *base, const Index *index, real *pair) {
    real even = alternate_pairs(base, index->at), odd = alternate_pairs(base, index->at + 1);
    pair[0] = _mm256_unpacklo_pd(even, odd);
    pair[1] = _mm256_unpackhi_pd(even, odd);
}

#else
typedef double real;
typedef int mask;
typedef uint64_t bits;

INLINE real all(double x) { return x; }
#ifdef EOSTAB_GPU_COMPILER
INLINE mask less(real a, real b) { return a < b; }
INLINE mask at_most(real a, real b) { return a <= b; }
#else
/* Unlike < and <=, these raise no floating-point exception for a NaN. */
INLINE mask less(real a, real b) { return isless(a, b); }
INLINE mask at_most(real a, real b) { return islessequal(a, b); }
#endif
INLINE mask opposite(mask m) { return !m; }
INLINE int lanes_of(mask m) { return m; }
INLINE real pick(mask m, real yes, real no) { return m ? yes : no; }
INLINE real lesser(real a, real b) { return a < b ? a : b; }
INLINE real greater(real a, real b) { return a > b ? a : b; }
INLINE real square_root(real x) { return sqrt(x); }
#if defined(EOSTAB_X86_VECTORS) && defined(EOSTAB_FOR_AVX2)
INLINE real whole_part(real x) { return __builtin_trunc(x); } /* one instruction */
#else
INLINE real whole_part(real x) { return (double)(int64_t)x; }
#endif

INLINE void gather_pair(const double *base, const Index *index, real *pair) {
    pair[0] = base[index->at[0]];
    pair[1] = base[index->at[0] + 1];
}
#endif

INLINE real load(const double *from) {
    real x;
    memcpy(&x, from, sizeof x);
    return x;
}

INLINE void store(double *to, real x) { memcpy(to, &x, sizeof x); }

INLINE double in_lane(const real *x, int lane) {
    double value;
    memcpy(&value, (const char *)x + lane * sizeof value, sizeof value);
    return value;
}

INLINE bits to_bits(real x) {
    bits b;
    memcpy(&b, &x, sizeof b);
    return b;
}

INLINE real from_bits(bits b) {
    real x;
    memcpy(&x, &b, sizeof x);
    return x;
}

/* Each lane's x[lane * stride]. Going through an array in memory would stall the processor. */
INLINE real load_strided(const double *x, size_t stride) {
#if LANES == 8
    const real apart = {x[0],          x[stride],     x[2 * stride], x[3 * stride],
                        x[4 * stride], x[5 * stride], x[6 * stride], x[7 * stride]};
#elif LANES == 4
    const real apart = {x[0], x[stride], x[2 * stride], x[3 * stride]};
#else
    const real apart = x[0];
#endif
    return stride == 1 ? load(x) : apart;
}

/* A strip is a vector along the contiguous numbers of one point, where a `real` runs across points. */
#if LANES > 1
#define STRIP LANES
#elif defined(EOSTAB_GPU_COMPILER) || !defined(__GNUC__) || defined(EOSTAB_NO_VECTORS)
#define STRIP 1
#elif defined(EOSTAB_FOR_AVX2) || defined(__AVX__)
#define STRIP 4
#else
#define STRIP 2
#endif

#if STRIP > 1
typedef double strip __attribute__((vector_size(8 * STRIP)));
typedef uint64_t strip_bits __attribute__((vector_size(8 * STRIP)));
#else
typedef double strip;
typedef uint64_t strip_bits;
#endif

INLINE strip load_strip(const double *from) {
    strip x;
    memcpy(&x, from, sizeof x);
    return x;
}

INLINE void store_strip(double *to, strip x) { memcpy(to, &x, sizeof x); }

INLINE strip zero_strip(void) {
    strip x;
    memset(&x, 0, sizeof x);
    return x;
}

enum { CACHE_LINE = 8 }; /* doubles */

INLINE mask no_lanes(void) { return less(all(0), all(0)); }
INLINE mask all_lanes(void) { return at_most(all(0), all(0)); }
INLINE mask differs(real a, real b) { return less(a, b) | less(b, a); }
INLINE int any(mask m) { return lanes_of(m) != 0; }
INLINE int every(mask m) { return lanes_of(m) == (1 << LANES) - 1; }
INLINE mask between(real x, double low, double high) { return at_most(all(low), x) & at_most(x, all(high)); }
/* Whether x is from +0 to `high`. As integers, such doubles keep their order, and all others come after them. */
INLINE mask is_from_zero_to(real x, double high) {
#if LANES == 1
    return to_bits(x) <= to_bits(high);
#else
    return between(x, 0, high);
#endif
}

INLINE real clamp(real x, double low, double high) { return lesser(greater(x, all(low)), all(high)); }

#if LANES == 1
INLINE real magnitude(real x) { return fabs(x); }

/* Neither has a branch to mispredict. */
INLINE real one_if(mask m) { return m; }
INLINE bits bit_if(mask m, int flag) { return (bits)(m * flag); }
#else
INLINE real magnitude(real x) { return from_bits(to_bits(x) & UINT64_C(0x7fffffffffffffff)); }
INLINE real one_if(mask m) { return pick(m, all(1), all(0)); }
INLINE bits bit_if(mask m, int flag) { return to_bits(pick(m, from_bits(to_bits(all(0)) + (uint64_t)flag), all(0))); }
#endif

static const double TWO_TO_52 = 4503599627370496.0;
static const uint64_t MANTISSA = UINT64_C(0x000fffffffffffff);

/* x is a whole number, and not negative. */
INLINE Index index_of(real x) {
    Index index;
#if LANES == 1
    index.at[0] = (uint64_t)(int64_t)x;
#else
    bits whole = to_bits(x + TWO_TO_52) & MANTISSA;
    memcpy(&index, &whole, sizeof index);
#endif
    return index;
}

INLINE void gather(const double *base, const Index *index, int count, real *values) {
    UNROLLED for (int k = 0; k < count; k += 2) gather_pair(base + k, index, values + k);
}

/* ln 2 in two parts, of which the first times any exponent is exact. */
static const double LN2_HIGH = 744261117.0 / 1073741824.0;
static const double LN2_LOW = 8.8931342388866767e-10;

/* ln x for a positive normal x, as k ln 2 + 2 atanh((m - 1)/(m + 1)) with x = 2^k m and m near 1. A macro, since x may
 * be a real or a strip. */
#define EOSTAB_DEFINE_LOGARITHM(name, type, bits_type)                                                                 \
    INLINE type name(type x) {                                                                                         \
        const uint64_t root_half = UINT64_C(0x3fe6a09e667f3bcd), one = UINT64_C(0x3ff0000000000000);                   \
        bits_type b, exponent;                                                                                         \
        type k, m;                                                                                                     \
        memcpy(&b, &x, sizeof b);                                                                                      \
        b = b + (one - root_half);                                                                                     \
        exponent = (b >> 52) | UINT64_C(0x4330000000000000);                                                           \
        b = (b & MANTISSA) + root_half;                                                                                \
        memcpy(&k, &exponent, sizeof k);                                                                               \
        memcpy(&m, &b, sizeof m);                                                                                      \
        k = k - (TWO_TO_52 + 1023);                                                                                    \
        const type s = (m - 1.0) / (m + 1.0), z = s * s, z2 = z * z, z4 = z2 * z2;                                     \
        const type series = ((2.0 / 3 + 2.0 / 5 * z) + z2 * (2.0 / 7 + 2.0 / 9 * z)) +                                 \
                            z4 * (((2.0 / 11 + 2.0 / 13 * z) + z2 * (2.0 / 15 + 2.0 / 17 * z)) + 2.0 / 19 * z4);       \
        return k * LN2_HIGH + ((2.0 * s + k * LN2_LOW) + s * z * series);                                              \
    }

EOSTAB_DEFINE_LOGARITHM(logarithm, real, bits)
EOSTAB_DEFINE_LOGARITHM(strip_logarithm, strip, strip_bits)

/* ln x to 0.001, for estimates: with x = 2^k (1 + m), a cubic in m that is exact at both ends. */
INLINE real rough_log(real x) {
    real k = from_bits((to_bits(x) >> 52) | UINT64_C(0x4330000000000000)) - (TWO_TO_52 + 1023);
    real m = from_bits((to_bits(x) & MANTISSA) | UINT64_C(0x3ff0000000000000)) - 1.0;
    return LN_TWO * (k + m) + (m - m * m) * (0.2931 - 0.1079 * m);
}

/* e^x for |x| < 700, as 2^k times a Taylor series. */
INLINE real exponential(real x) {
    /* Adding 2^52 rounds to a whole number, and leaves that in the last bits. */
    real biased = x * 1.4426950408889634 + (TWO_TO_52 + 1023), k = biased - (TWO_TO_52 + 1023);
    real y = (x - k * LN2_HIGH) - k * LN2_LOW, y2 = y * y, y4 = y2 * y2;
    real low = (1.0 / 2 + 1.0 / 6 * y) + y2 * (1.0 / 24 + 1.0 / 120 * y);
    real middle = (1.0 / 720 + 1.0 / 5040 * y) + y2 * (1.0 / 40320 + 1.0 / 362880 * y);
    real high = (1.0 / 3628800 + 1.0 / 39916800 * y) + y2 * (1.0 / 479001600 + 1.0 / 6227020800.0 * y);
    return (1.0 + (y + y2 * (low + y4 * (middle + y4 * high)))) * from_bits(to_bits(biased) << 52);
}

#endif
