/* The general inversion, compiled once for every processor. */
#include "internal.h"

#define LANES 1
#include "search.h"
