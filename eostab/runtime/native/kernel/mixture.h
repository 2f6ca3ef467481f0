/* What a lookup needs to know of a composition in either kind of table, and the check on mass fractions. */
#ifndef EOSTAB_MIXTURE_H
#define EOSTAB_MIXTURE_H

#include "vectors.h"

typedef struct {
    real status;
    real notes;            /* flags that the composition itself raises */
    real ye, particles;    /* electrons, and ions with neutrons, for each nucleon */
    real melting;          /* t_m = melting + r/3 */
    real mixing;           /* the ideal mixing term of F/T, erg/(g K) */
    real rho_min, rho_max; /* the table's, but narrower for an average ion whose Y_e the table's species lack */
} Mixture;

INLINE void begin_mixture(const Table *table, Mixture *mixture) {
    mixture->status = mixture->notes = all(0);
    mixture->rho_min = all(table->rho_min);
    mixture->rho_max = all(table->rho_max);
}

INLINE real melting_t(const Mixture *mixture, real r) { return mixture->melting + r * (1.0 / 3); }

/* Statuses and flags are held in reals, so that they can differ from lane to lane. The greater status wins. */
INLINE real flag_if(mask holds, int flag) { return one_if(holds) * (double)flag; }
INLINE real add_fault(real status, mask faulty, int fault) { return greater(status, flag_if(faulty, fault)); }

INLINE real given_fraction(const Composition *given, int species) {
    return load_strided(given->x + (size_t)species * given->species_stride, given->point_stride);
}

/* The lanes whose mass fractions can be used. `sum` leaves out negative ones, and is 1 in the other lanes. `notes` is
 * EOSTAB_FLAG_NORMALIZED where they can be used only because the policy is floor. */
INLINE mask check_fractions(const Table *table, const Composition *given, real *sum, real *notes) {
    const int lenient = table->policy == EOSTAB_POLICY_FLOOR;
    const double below = lenient ? EOSTAB_FLOOR_TOLERANCE : FRACTION_ROUNDING;
    const double above = lenient ? EOSTAB_FLOOR_TOLERANCE + FRACTION_ROUNDING : SUM_TOLERANCE;
    real positive = all(0), negative = all(0);
    mask valid = all_lanes();
    for (int j = 0; j < table->species_count; j++) {
        real x = given_fraction(given, j);
        mask usable = between(x, -below, 1 + above);
        x = pick(usable, x, all(0));
        valid &= usable;
        positive = positive + greater(x, all(0));
        negative = lesser(negative, x);
    }
    real excess = magnitude(positive - 1.0);
    valid &= at_most(excess, all(above));
    mask adjusted = less(all(SUM_TOLERANCE), excess) | less(negative, all(-FRACTION_ROUNDING));
    *sum = pick(valid, positive, all(1));
    *notes = flag_if(valid & adjusted, EOSTAB_FLAG_NORMALIZED);
    return valid;
}

#endif
