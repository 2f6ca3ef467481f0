/* Batches, eight points at a time. Only a processor with AVX-512 gets here. */
#define EOSTAB_FOR_AVX512
#include "internal.h"

#ifdef EOSTAB_X86_VECTORS
#define LANES 8
#define RUN eostab_run_avx512
#include "batch.h"
#endif
