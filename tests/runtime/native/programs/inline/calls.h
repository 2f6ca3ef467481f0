// One call of eostab and its result, as plain data that can be copied to a GPU.
#ifndef CALLS_H
#define CALLS_H

#include <eostab.h>

enum { LOOKUP = -1, MOST_SPECIES = 8 };

struct Call {
    int pair; // or LOOKUP
    int by_average, extras;
    double first, second, guess, abar, zbar, x[MOST_SPECIES];
};

struct Answer {
    int status;
    eostab_state state;
};

// Both go through eostab_inline.h. The second returns false if there is no GPU.
void answer_on_host(const eostab_table *table, const Call &call, Answer *answer);
bool answer_on_device(const void *block, size_t size, const Call *calls, int count, Answer *answers);

#endif
