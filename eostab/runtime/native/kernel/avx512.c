/* Batches, eight points at a time. Only a processor with AVX-512 gets here. */
#include "internal.h"

#ifdef HAVE_X86_VECTORS
#define LANES 8
#define RUN eostab_run_avx512
#include "batch.h"
#endif
