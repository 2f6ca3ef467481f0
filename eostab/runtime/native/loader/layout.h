/* The runtime group of a table file, as eostab/storage/layout.py defines it. */
#ifndef EOSTAB_LAYOUT_H
#define EOSTAB_LAYOUT_H

#define FORMAT_VERSION 1
#define RUNTIME_GROUP "runtime"
#define MAX_RANK 6

typedef enum { FLOAT64, INT32, UINT16 } Type;
typedef enum { SPECIES, NODE, RHO, TEMPERATURE, BACKGROUND_T, LIMIT, PHASE, ORDER, DIMENSION_COUNT } Dimension;

/* Zero where the file chooses. */
static const int FIXED_LENGTHS[DIMENSION_COUNT] = {[LIMIT] = 4, [PHASE] = 2, [ORDER] = 3};

/* In the order in which the checksum reads them. */
enum {
    CHARGE,
    MASS_NUMBER,
    AXIS_POINTS,
    MASS_FRACTIONS,
    LIMITS,
    GAMMA_MELT,
    DEFAULT_ORDER,
    LN_RHO_YE,
    LN_T,
    BACKGROUND_LN_T,
    BACKGROUND,
    ETA,
    COLD,
    THERMAL,
    NODE_FLAGS,
    DATASET_COUNT
};

typedef struct {
    const char *name;
    Type type;
    int rank;
    Dimension dimensions[MAX_RANK];
} Dataset;

static const Dataset DATASETS[DATASET_COUNT] = {
    [CHARGE] = {"charge", INT32, 1, {SPECIES}},
    [MASS_NUMBER] = {"mass_number", INT32, 1, {SPECIES}},
    [AXIS_POINTS] = {"axis_points", INT32, 1, {SPECIES}},
    [MASS_FRACTIONS] = {"mass_fractions", FLOAT64, 2, {NODE, SPECIES}},
    [LIMITS] = {"limits", FLOAT64, 1, {LIMIT}},
    [GAMMA_MELT] = {.name = "gamma_melt", .type = FLOAT64},
    [DEFAULT_ORDER] = {.name = "default_order", .type = INT32},
    [LN_RHO_YE] = {"ln_rho_ye", FLOAT64, 1, {RHO}},
    [LN_T] = {"ln_T", FLOAT64, 1, {TEMPERATURE}},
    [BACKGROUND_LN_T] = {"background_ln_T", FLOAT64, 1, {BACKGROUND_T}},
    [BACKGROUND] = {"background", FLOAT64, 2, {BACKGROUND_T, ORDER}},
    [ETA] = {"eta", FLOAT64, 4, {RHO, TEMPERATURE, ORDER, ORDER}},
    [COLD] = {"cold", FLOAT64, 4, {NODE, PHASE, RHO, ORDER}},
    [THERMAL] = {"thermal", FLOAT64, 6, {NODE, PHASE, RHO, TEMPERATURE, ORDER, ORDER}},
    [NODE_FLAGS] = {"node_flags", UINT16, 4, {NODE, PHASE, RHO, TEMPERATURE}},
};

#endif
