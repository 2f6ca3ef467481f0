/* Single points of an axis table, with AVX2 along the numbers of each cell. Only a processor with AVX2 gets here. */
#define EOSTAB_FOR_AVX2
#define EOSTAB_HAS_IONS 0
#include "internal.h"

#ifdef EOSTAB_X86_VECTORS
#define LANES 1
#include "point.h"

INSTRUCTIONS void eostab_answer_axis_avx2(const Table *table, const Query *query, Result *result) {
    answer_point(table, query, result);
}
#endif
