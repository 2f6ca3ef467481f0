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
#endif
