/* The groups of a table file that lookups read, as eostab/storage/layout.py defines them. */
#ifndef EOSTAB_LAYOUT_H
#define EOSTAB_LAYOUT_H

#define NEWEST_VERSION 3
#define MAX_RANK 6

typedef enum { FLOAT64, FLOAT32, INT32, UINT16 } Type;

typedef enum {
    SPECIES,
    NODE,
    RHO,
    TEMPERATURE,
    BACKGROUND_T,
    LIMIT,
    PHASE,
    ORDER,
    NUCLIDE,
    ION_COLD_RHO,
    ION_RHO,
    LIQUID_T,
    SOLID_T,
    SOLID_PART,
    GUARD_PARAMETER,
    FIELD,
    SLOPE,
    DIMENSION_COUNT
} Dimension;

/* Zero where the file chooses. */
static const int FIXED_LENGTHS[DIMENSION_COUNT] = {
    [LIMIT] = 4, [PHASE] = 2, [ORDER] = 3, [GUARD_PARAMETER] = 19, [FIELD] = 11, [SLOPE] = 2};

/* Group by group, in the order in which each group's checksum reads them. */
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
    MELTING_RISE,
    MELTING_WIDTH,
    MASS,

    PHOTON_CONSTANT,
    ELECTRON_COLD,
    ELECTRON_THERMAL,
    LEPTONS,

    MIXING_CORRECTION,
    STABILIZE,
    QUANTUM_LIMIT,
    ANHARMONIC_CUBIC,
    ION_COLD_LN_RHO_YE,
    ION_LN_RHO_YE,
    LIQUID_LN_T,
    SOLID_LN_T,
    ION_COLD,
    ION_LIQUID,
    ION_SOLID,
    GUARD,

    FIELDS,
    HIGH_FLAGS,

    DATASET_COUNT
};

/* A group holds the datasets from `first` up to, but not including, `end`. */
typedef struct {
    const char *name;
    int first, end;
} Group;

static const Group RUNTIME = {"runtime", CHARGE, PHOTON_CONSTANT};
static const Group ELECTRONS = {"electrons", PHOTON_CONSTANT, MIXING_CORRECTION};
static const Group IONS = {"ions", MIXING_CORRECTION, FIELDS};
static const Group EQUILIBRIUM = {"equilibrium", FIELDS, DATASET_COUNT};

typedef struct {
    const char *name;
    Type type;
    int rank;
    Dimension dimensions[MAX_RANK];
    int axis_tables_only;
    int since; /* the first format version that has it, if that came after its group */
} Dataset;

static const Dataset DATASETS[DATASET_COUNT] = {
    [CHARGE] = {"charge", INT32, 1, .dimensions = {SPECIES}},
    [MASS_NUMBER] = {"mass_number", INT32, 1, .dimensions = {SPECIES}},
    [AXIS_POINTS] = {"axis_points", INT32, 1, {SPECIES}, .axis_tables_only = 1},
    [MASS_FRACTIONS] = {"mass_fractions", FLOAT64, 2, {NODE, SPECIES}, .axis_tables_only = 1},
    [LIMITS] = {"limits", FLOAT64, 1, .dimensions = {LIMIT}},
    [GAMMA_MELT] = {"gamma_melt", .type = FLOAT64},
    [DEFAULT_ORDER] = {"default_order", .type = INT32},
    [LN_RHO_YE] = {"ln_rho_ye", FLOAT64, 1, .dimensions = {RHO}},
    [LN_T] = {"ln_T", FLOAT64, 1, .dimensions = {TEMPERATURE}},
    [BACKGROUND_LN_T] = {"background_ln_T", FLOAT64, 1, .dimensions = {BACKGROUND_T}},
    [BACKGROUND] = {"background", FLOAT64, 2, .dimensions = {BACKGROUND_T, ORDER}},
    [ETA] = {"eta", FLOAT64, 4, .dimensions = {RHO, TEMPERATURE, ORDER, ORDER}},
    [COLD] = {"cold", FLOAT64, 4, {NODE, PHASE, RHO, ORDER}, .axis_tables_only = 1},
    [THERMAL] = {"thermal", FLOAT64, 6, {NODE, PHASE, RHO, TEMPERATURE, ORDER, ORDER}, .axis_tables_only = 1},
    [NODE_FLAGS] = {"node_flags", UINT16, 4, {NODE, PHASE, RHO, TEMPERATURE}, .axis_tables_only = 1},
    [MELTING_RISE] = {"melting_rise", FLOAT64, .since = 3},
    [MELTING_WIDTH] = {"melting_width", FLOAT64, .since = 3},
    [MASS] = {"mass", FLOAT64, 1, {SPECIES}, .since = 3},

    [PHOTON_CONSTANT] = {"photon_constant", .type = FLOAT64},
    [ELECTRON_COLD] = {"cold", FLOAT64, 2, .dimensions = {RHO, ORDER}},
    [ELECTRON_THERMAL] = {"thermal", FLOAT64, 4, .dimensions = {RHO, TEMPERATURE, ORDER, ORDER}},
    [LEPTONS] = {"leptons", FLOAT64, 4, .dimensions = {RHO, TEMPERATURE, ORDER, ORDER}},

    [MIXING_CORRECTION] = {"mixing_correction", .type = INT32},
    [STABILIZE] = {"stabilize", .type = INT32},
    [QUANTUM_LIMIT] = {"quantum_limit", .type = FLOAT64},
    [ANHARMONIC_CUBIC] = {"anharmonic_cubic", .type = FLOAT64},
    [ION_COLD_LN_RHO_YE] = {"cold_ln_rho_ye", FLOAT64, 1, .dimensions = {ION_COLD_RHO}},
    [ION_LN_RHO_YE] = {"ln_rho_ye", FLOAT64, 1, .dimensions = {ION_RHO}},
    [LIQUID_LN_T] = {"liquid_ln_T", FLOAT64, 1, .dimensions = {LIQUID_T}},
    [SOLID_LN_T] = {"solid_ln_T", FLOAT64, 1, .dimensions = {SOLID_T}},
    [ION_COLD] = {"cold", FLOAT64, 3, .dimensions = {ION_COLD_RHO, NUCLIDE, ORDER}},
    [ION_LIQUID] = {"liquid", FLOAT64, 5, .dimensions = {ION_RHO, LIQUID_T, NUCLIDE, ORDER, ORDER}},
    [ION_SOLID] = {"solid", FLOAT64, 6, .dimensions = {SOLID_PART, ION_RHO, SOLID_T, NUCLIDE, ORDER, ORDER}},
    [GUARD] = {"guard", FLOAT64, 1, {GUARD_PARAMETER}, .since = 3},

    [FIELDS] = {"fields", FLOAT32, 6, .dimensions = {NODE, RHO, TEMPERATURE, FIELD, SLOPE, SLOPE}},
    [HIGH_FLAGS] = {"high_flags", UINT16, 3, .dimensions = {NODE, RHO, TEMPERATURE}},
};

#endif
