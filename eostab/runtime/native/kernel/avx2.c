/* Batches, four points at a time. Only a processor with AVX2 gets here. */
#define EOSTAB_FOR_AVX2
#include "internal.h"

#ifdef EOSTAB_X86_VECTORS
#define LANES 4
#define RUN eostab_run_avx2
#include "batch.h"
#endif
