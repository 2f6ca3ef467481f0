/* Points of a species table, with AVX2 and fused multiply-adds. Only a processor with both gets here.
 *
 * Fusing changes the rounding. So this file has its own copy of the general search, whose solutions then agree with
 * its lookups to the last digits. */
#define EOSTAB_FOR_AVX2
#define EOSTAB_FUSED
#define EOSTAB_HAS_IONS 1
#include "internal.h"

#ifdef EOSTAB_X86_VECTORS
#define LANES 1
#include "point.h"
#include "search.h"

INSTRUCTIONS void eostab_answer_species_avx2(const Table *table, const Query *query, Result *result) {
    answer_point(table, query, result);
}

INSTRUCTIONS int eostab_call_species_avx2(const Table *table, int pair, double first, double second, double guess,
                                          const double *x, int extras, eostab_state *state) {
    return call_for_point(table, pair, first, second, guess, of_fractions(x, 0, 1), extras, state);
}
#endif
