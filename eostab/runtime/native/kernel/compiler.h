/* How the kernel's functions are declared, in the library and in eostab_inline.h.
 *
 * INLINE is for the small steps of a formula, and ROUTINE for larger ones, of which each file should hold one copy.
 * LINKED functions are compiled once for the whole library. */
#ifndef EOSTAB_COMPILER_H
#define EOSTAB_COMPILER_H

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "eostab relies on NaN and on the order of its sums: compile it without -ffast-math"
#endif

#if defined(__x86_64__) && defined(__GNUC__) && !defined(_WIN32) && !defined(EOSTAB_NO_VECTORS)
#define EOSTAB_X86_VECTORS 1
#endif

#if defined(__CUDACC__) || defined(__HIPCC__)
#define EOSTAB_GPU_COMPILER 1
#define INSTRUCTIONS __host__ __device__
#elif defined(EOSTAB_X86_VECTORS) && defined(EOSTAB_FOR_AVX512)
#define INSTRUCTIONS __attribute__((target("avx512f,avx512dq")))
#elif defined(EOSTAB_X86_VECTORS) && defined(EOSTAB_FOR_AVX2)
#define INSTRUCTIONS __attribute__((target("avx2,fma")))
#else
#define INSTRUCTIONS
#endif

#ifdef __GNUC__
#define EOSTAB_RARELY(condition) __builtin_expect(!!(condition), 0)
#define EOSTAB_MAY_ALIAS __attribute__((may_alias))
#define INLINE static inline __attribute__((always_inline, unused)) INSTRUCTIONS
#define ROUTINE static __attribute__((noinline, unused)) INSTRUCTIONS
#else
#define EOSTAB_RARELY(condition) (condition)
#define EOSTAB_MAY_ALIAS
#define INLINE static inline INSTRUCTIONS
#define ROUTINE static INSTRUCTIONS
#endif

#if defined(EOSTAB_INLINE_H) || (defined(EOSTAB_FUSED) && defined(EOSTAB_X86_VECTORS))
#define LINKED ROUTINE
#else
#define LINKED
#endif

#if defined(__GNUC__) && !defined(EOSTAB_GPU_COMPILER)
#define PREFETCH(address) __builtin_prefetch(address, 0, 2) /* to level 2, which takes more fetches at once */
#else
#define PREFETCH(address) ((void)(address))
#endif

#if defined(EOSTAB_GPU_COMPILER) || !defined(__GNUC__) || __GNUC__ < 8
#define UNROLLED
#define ROLLED
#else
#define UNROLLED _Pragma("GCC unroll 18")
#define ROLLED _Pragma("GCC unroll 1") /* a short loop that is to be vectorised, and so must not be unrolled first */
#endif

#endif
