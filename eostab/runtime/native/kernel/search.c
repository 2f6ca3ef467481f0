/* The general inversion and the rarer quantities, compiled once for every processor. */
#include "internal.h"

#define LANES 1
#include "extras.h"
#include "search.h"
