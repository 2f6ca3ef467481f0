/* What a lookup needs to know of a composition in either kind of table, and the check on mass fractions. */
#ifndef EOSTAB_MIXTURE_H
#define EOSTAB_MIXTURE_H

#include "vectors.h"

typedef struct {
    real status;
    real notes;            /* flags that the composition itself raises */
    real ye, particles;    /* electrons, and ions with neutrons, for each nucleon */
    real gamma_melt;       /* the mean coupling at which this mixture melts */
    real melting;          /* t_m = melting + r/3 */
    real mixing;           /* the ideal mixing term of F/T, erg/(g K) */
    real rho_min, rho_max; /* the table's, but narrower for an average ion whose Y_e the table's species lack */
} Mixture;

INLINE void begin_mixture(const Table *table, Mixture *mixture) {
    mixture->status = mixture->notes = all(0);
    mixture->gamma_melt = all(table->gamma_melt);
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

/* The check on a composition's mass fractions, which are passed through it one at a time. */
typedef struct {
    double below, above; /* how far a fraction may be under 0, and a fraction or the sum away from 1 */
    real sum, negative;  /* of the fractions over 0, and of those under it */
    real most_negative;
    mask valid;
} FractionCheck;

INLINE FractionCheck begin_check(const Table *table) {
    FractionCheck check = {has_floor(table) ? leniency(table) : FRACTION_ROUNDING,
                           has_floor(table) ? leniency(table) + FRACTION_ROUNDING : SUM_TOLERANCE,
                           all(0),
                           all(0),
                           all(0),
                           all_lanes()};
    return check;
}

/* The policy tolerant takes any finite fraction. One larger than this is cut down, so that sums stay finite. */
static const double LARGEST_FRACTION = 1e200;

INLINE void check_fraction(FractionCheck *check, real x) {
    if (!every(is_from_zero_to(x, 1))) {
        mask usable = between(x, -check->below, 1 + check->above);
        x = clamp(pick(usable, x, all(0)), -LARGEST_FRACTION, LARGEST_FRACTION);
        check->valid &= usable;
        check->most_negative = lesser(check->most_negative, x);
        check->negative = check->negative + lesser(x, all(0));
        x = greater(x, all(0));
    }
    check->sum = check->sum + x;
}

/* Judges the sum, with or without the negative fractions. It becomes 1 in lanes that are not valid. Returns the lanes
 * that only the policies with a floor accept. */
INLINE mask finish_check(FractionCheck *check) {
    real excess = lesser(magnitude(check->sum - 1.0), magnitude(check->sum + check->negative - 1.0));
    check->valid &= at_most(excess, all(check->above)) & at_most(all(DBL_MIN), check->sum);
    check->sum = pick(check->valid, check->sum, all(1));
    return check->valid & (less(all(SUM_TOLERANCE), excess) | less(check->most_negative, all(-FRACTION_ROUNDING)));
}

#endif
