// A second file that uses eostab_inline.h, in a host whose own names are also the kernel's.
#include <algorithm>
#include <cmath>

using namespace std;

#define PI 3
#define INLINE 4
#define LANES 5
#define ENERGY 6
#define SPEED_OF_LIGHT 7
#define NONE 8
#define real float
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))

struct Table {
    real rho;
};
struct Path;
typedef long mask;
enum { LIQUID = 9, SOLID };
int energy, locate;

#include <eostab_inline.h>

static_assert(PI == 3 && INLINE == 4 && LANES == 5 && ENERGY == 6 && SPEED_OF_LIGHT == 7 && NONE == 8 && LIQUID == 9,
              "the host's names keep their meaning");
static_assert(sizeof(Table) == sizeof(float) && sizeof(real) == sizeof(float), "and so do its types");

double pressure_in_crowded_host(const eostab_table *table, double rho, double T, const double *x) {
    eostab_state state;
    return eostab_inline::evaluate(table, rho, T, x, EOSTAB_NO_EXTRAS, &state) == EOSTAB_OK ? state.pressure : -1;
}
