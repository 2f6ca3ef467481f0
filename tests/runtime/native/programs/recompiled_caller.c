/* The source of released_caller, compiled against today's eostab.h. */
#include "eostab.h"

typedef eostab_data Data;
typedef eostab_electron_data Electrons;
typedef eostab_ion_data Ions;
typedef eostab_state State;
typedef eostab_table Table;

#include "released_caller.c"
