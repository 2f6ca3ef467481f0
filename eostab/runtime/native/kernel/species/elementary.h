/* ln x and e^x from small tables. A lookup waits for a chain of these, and they take half as long as a series alone. */
#ifndef EOSTAB_SPECIES_ELEMENTARY_H
#define EOSTAB_SPECIES_ELEMENTARY_H

#include "../vectors.h"

INLINE const Elementary *elementary(const Table *table) { return (const Elementary *)array_at(table, ELEMENTARY); }

/* For a positive normal x = 2^k c (1 + u), where c is the middle of one of 128 steps from 1 to 2. The error is 3e-16
 * and the result's own rounding, however small the result. */
INLINE double quick_log(const Elementary *e, double x) {
    const uint64_t b = to_bits(x), step = (b >> 45) & 127;
    const double u = from_bits((b & MANTISSA) | UINT64_C(0x3ff0000000000000)) * e->inverse[step] - 1, u2 = u * u;
    const double rest = u + u2 * ((u * (1.0 / 3) - 0.5) + u2 * (u * 0.2 - 0.2500035));
    return (double)((int64_t)(b >> 52) - 1023) * LN_TWO + (e->logarithm[step] + rest);
}

/* For |x| < 700, as 2^(k/128) e^u. The relative error is under 2e-15 + 1e-16 |x|. */
INLINE double quick_exp(const Elementary *e, double x) {
    const double biased = x * (128 / LN_TWO) + 1.5 * TWO_TO_52, u = x - (biased - 1.5 * TWO_TO_52) * (LN_TWO / 128);
    const uint64_t k = to_bits(biased);
    const double power = from_bits(e->power[k & 127] + (k << 45));
    return power + (power * u) * (1 + u * (0.5 + u * (1.0 / 6 + u * (1.0 / 24))));
}

#endif
