/* A table in memory. Throughout the kernel, r = ln(rho Y_e) and t = ln T. */
#ifndef EOSTAB_TABLE_H
#define EOSTAB_TABLE_H

#include "../eostab.h"
#include "compiler.h"
#include "constants.h"

enum { LIQUID, SOLID, PHASES };
enum { MAX_AXES = 3, MAX_WIDTH = 4, MAX_TERMS = 64, NODE_SIZE = 9 };

/* What an inversion aims at, in the order of the pairs that give rho. */
enum { ENERGY, PRESSURE, ENTROPY, ENTHALPY, TARGETS };

typedef struct {
    double first, step, inverse_step, last_cell;
} EvenAxis;

/* Even cells with a polynomial each, whose origin is the cell's centre. x is in cell x inverse_width + shift. */
typedef struct {
    double inverse_width, shift, width, first_centre;
    int64_t count;
    size_t steps; /* between nodes, in each cell: 1 or 2 */
} CellAxis;

/* For species/elementary.h: 1/c and ln c at c = 1 + (j + 1/2)/128, and the bits of 2^(j/128) less j << 45. */
typedef struct {
    double inverse[128], logarithm[128];
    uint64_t power[128];
} Elementary;

/* A cell of the electrons' axis of t, which is not even. */
typedef struct {
    double origin, end;
} Column;

/* One interval of a composition axis, and the nodes of its Lagrange polynomial. */
enum { STENCIL_LOW, STENCIL_HIGH, STENCIL_NODES, STENCIL_DIVISORS = 6, STENCIL_SIZE = 10 };

typedef struct {
    int species, points;
    int width;     /* nodes in a Lagrange polynomial */
    size_t stride; /* between the axis's nodes, among all nodes */
} CompositionAxis;

/* The sums over a composition that a species table takes, with Y = X/A. The first is of X. SUM_MASS is of the charged
 * species' X, and SUM_NEUTRALS of the others' Y. The rest are of the ions' Y, times a power of Z, or as set below. */
enum {
    SUM_TOTAL,
    SUM_IONS,
    SUM_Z,
    SUM_Z_5_3,
    SUM_Z_2,
    SUM_Z_5_2,
    SUM_DELTA,
    SUM_IDEAL,
    SUM_MASS,
    SUM_NEUTRALS,
    SUM_Z_MINUS_5,
    SUMS = 12,
    SUM_QUADS = 3
};

/* The fields of a table in nuclear equilibrium. Each has a value at a node, and its derivatives by t, r and both. */
enum {
    INVERSE_ABAR,
    COUPLING_FACTOR,
    NUCLEAR_ENERGY,
    MU_N,
    MU_P,
    NEUTRON_FRACTION,
    PROTON_FRACTION,
    ALPHA_FRACTION,
    HEAVY_FRACTION,
    HEAVY_ABAR,
    HEAVY_ZBAR,
    FIELDS_PER_NODE,
    FIELD_SIZE = 4
};

enum { FIXED = -1, BALANCE = -2 };

typedef struct {
    double least, greatest;           /* mass fractions */
    double mass;                      /* in m_u: the mass number, unless the table has true masses */
    double ions, electrons, coupling; /* 1, Z and Z^(5/3), over the mass */
    int charge, mass_number;
    int axis; /* its index in `axes`, FIXED or BALANCE */
} Species;

/* A species of a species table. */
typedef struct {
    double sums[SUMS]; /* at X = 1 */
    double Z, Z_5_3, mass;
    int32_t first;  /* the first species that is the same nuclide */
    int32_t source; /* its place among the file's nuclides, or -1 for neutrons */
} Nuclide;

/* They are also listed this many at a time, so that vectors can run along them. */
enum { GROUP = 4 };

typedef struct {
    double ions[GROUP], share[GROUP]; /* 1/A, and the Z/A of `ideal_mixing` */
    double ln_Z[GROUP], ln_A[GROUP];
} NuclideGroup;

/* A point's mass fractions may be copied to the stack, which is small on a GPU. There is room for a few repeats. */
#ifdef EOSTAB_GPU_COMPILER
enum { MOST_SPECIES_IN_MIXTURE = 264 };
#else
enum { MOST_SPECIES_IN_MIXTURE = 1056 };
#endif

/* The ions' surfaces are those of the two phases, and then these. The crystal's two parts are there only if its
 * anharmonic term is unbounded; HARMONIC is the crystal without that term. The gap is the liquid less the crystal. */
enum { RUNAWAY_PART = PHASES, HARMONIC, GAP, SURFACES };

/* The coefficients of a polynomial in r or t, and of one in both. The ions' patches have fewer in r. */
enum { ORDER = 8, PATCH = ORDER * ORDER, ION_ORDER = 6, ION_PATCH = ION_ORDER * ORDER, QUAD = 4 };

/* The cells in t that a surface has in one cell of r. Cell j is the surface's patch number start + j. */
typedef struct {
    int64_t first_cell, last_cell, start;
} Row;

/* The parameters of `stabilize`, in the order of a file's `guard`. eostab/definitions/bounds.py explains each. */
typedef struct {
    double cold_onset, latest_onset, cap_share, widest_cap, hot_onset, hot_cap, thin_r_s, thin_width;
    double latent_kept, latent_least, latent_margin, edge_clearance, smooth_maximum, bounded_allowance;
    double fade_entropy, dense_heat, dense_latent, dense_r_s, weak_share;
} Guard;

/* What a species table has beyond an axis table. */
typedef struct {
    size_t surface_count; /* one for each species, but 1 in a table that is fixed at one composition */
    size_t electron_columns;
    CellAxis electron_axis, bucket_axis, background_axis, cold_axis, r_axis, t_axis[PHASES];
    int first_repeat;    /* the first species whose nuclide an earlier one has, or the count of species */
    double neutron_mass; /* in m_u */
    double ln_quantum_limit, anharmonic_cubic;
    double binding_allowance, thin_below; /* of the guard: a factor on the cold binding energy, and an r */
    double least_rho_ye, greatest_rho_ye; /* that a lookup may ask for */
    double least_factor, greatest_factor; /* of <Z^(5/3)>, for which the surfaces reach the melting line */
    double lightest_charge, ln_lightest_charge, heaviest_charge;
    int charge_count, solid_parts, has_gap, mixing_correction, stabilize;
} Ions;

/* What is kept for each node of the T axis: T, and the background with its derivatives. */
enum { AT_T, AT_BACKGROUND, AT_SIZE = 4 };

/* What the survey knows of a target along the isochores of one density cell. The first two are by phase. */
enum { RISES_FROM, LIQUID_RISES_FROM = RISES_FROM, SOLID_RISES_FROM, FALLS_AT_MELTING, RISES_SIZE = 4 };

/* The same along the isotherms of one T cell, by phase. The second counts nodes down from the greatest density. */
enum { STOPS_FALLING = 2, ISOTHERM_SIZE = 4 };

enum { GUIDE_NODES = 256 };

/* An axis table's cold curves are padded by this many numbers, so that a strip may read past their end. */
enum { WIDEST_STRIP = 8 };

/* The table's arrays. Those with no comment are the file's datasets, as eostab.h describes them. */
enum {
    SPECIES_LIST, /* of Species */
    FRACTIONS,    /* [node][species] */
    LN_RHO_YE,
    LN_T,
    BACKGROUND,
    ETA,
    COLD,
    THERMAL,
    NODE_FLAGS,
    FIELDS,
    HIGH_FLAGS,
    ELECTRON_COLD,
    ELECTRON_THERMAL,
    LEPTONS,
    NUCLIDES,
    NUCLIDE_GROUPS,
    ELEMENTARY,
    BY_CHARGE, /* int32: one species for each charge, in order */
    ELECTRON_CURVE,
    BACKGROUND_CURVE,                       /* [cell][ORDER][derivative] */
    ELECTRON_PATCHES,                       /* [r cell][t cell][PATCH] */
    ELECTRON_COLUMNS,                       /* of Column */
    ELECTRON_BUCKETS,                       /* int32: the first column of each even step in t */
    ION_COLD,                               /* [cell][species][ORDER] */
    ION_ROWS,                               /* of Row: [r cell][surface] */
    ION_PATCHES,                            /* one array for each surface: [patch][species][ION_PATCH] */
    FIXED_MEANS = ION_PATCHES + SURFACES,   /* the IonMeans of a species table fixed at one composition */
    AXIS_VALUES,                            /* one array for each axis: [point] */
    AXIS_STENCILS = AXIS_VALUES + MAX_AXES, /* and again: [interval][STENCIL_SIZE] */
    T_BUCKETS = AXIS_STENCILS + MAX_AXES,   /* for each even step in t: its first T cell, and where that cell ends */
    T_NODES,                                /* [T][AT_SIZE] */
    ISOCHORES,                              /* [target][density cell][RISES_SIZE]; see survey.c */
    ISOTHERMS,                              /* [target][T cell][ISOTHERM_SIZE] */
    GUIDE,                                  /* [target][phase][guide row][GUIDE_NODES]; see guide.c */
    ARRAYS
};

/* An array is found by its distance from the table. So a table that is packed in one block with its arrays works
 * wherever the block is copied to. */
typedef struct {
    uintptr_t offset;
    size_t bytes;
    void *owned; /* the memory to free with the table, or NULL */
} Array;

/* The inline header has its own copy of this type, in a namespace. */
typedef struct Table {
    uint64_t signature, block_bytes; /* of a packed table, and otherwise 0 */
    void (*release)(void *owner);
    void *owner;
    int order, policy, instructions;

    int has_ions;    /* a species table, fixed or not */
    int any_mixture; /* a species table that is not fixed */
    int species_count, axis_count;
    size_t node_count, rho_count, T_count;
    size_t phases; /* that an axis table stores: only the liquid in nuclear equilibrium */
    double rho_min, rho_max, T_min, T_max;
    double gamma_melt, photon_constant;
    double melting_rise, melting_width;                      /* see melting.h */
    double melting_offset;                                   /* t_m = melting_offset + ln <Z^(5/3)> + r/3 */
    double ye, particles, first_gamma_melt, melting, mixing; /* of an axis table's first node, as in Mixture */
    EvenAxis r_axis, background_axis, bucket_axis;
    Array arrays[ARRAYS];

    CompositionAxis axes[MAX_AXES];
    size_t term_offsets[MAX_TERMS]; /* of the nodes of a weighted sum, from its first */
    Ions ions;
    Guard guard;

    double stable_from[PHASES]; /* above this node of the density axis, matter is stable */
    int enthalpy_falls[PHASES]; /* with T at constant density, somewhere */
    EvenAxis guide_rows, guide_axis[TARGETS];
} Table;

INLINE const void *array_at(const Table *table, int array) {
    return (const void *)((uintptr_t)table + table->arrays[array].offset);
}

INLINE const double *numbers(const Table *table, int array) { return (const double *)array_at(table, array); }
INLINE const Species *species_list(const Table *table) { return (const Species *)array_at(table, SPECIES_LIST); }

INLINE int is_in_equilibrium(const Table *table) { return table->arrays[FIELDS].bytes > 0; }

INLINE const Nuclide *nuclide_list(const Table *table) { return (const Nuclide *)array_at(table, NUCLIDES); }

/* A file that serves only one kind of table says which, so that the compiler drops the code for the other. */
#ifdef EOSTAB_HAS_IONS
INLINE int has_ions(const Table *table) { return (void)table, EOSTAB_HAS_IONS; }
#else
INLINE int has_ions(const Table *table) { return table->has_ions; }
#endif

INLINE double cell_centre(const CellAxis *axis, int64_t cell) {
    return axis->first_centre + (double)cell * axis->width;
}

/* The sums of Y ions of one kind. SUM_IDEAL is the part of the ideal gas's F/kT that tells kinds apart. */
INLINE void set_ion_sums(double Y, double Z, double Z_5_3, double ln_Z, double ln_A, double *sums) {
    sums[SUM_IONS] = Y;
    sums[SUM_Z] = Y * Z;
    sums[SUM_Z_5_3] = Y * Z_5_3;
    sums[SUM_Z_2] = Y * Z * Z;
    sums[SUM_Z_5_2] = Y * Z * Z * sqrt(Z);
    sums[SUM_DELTA] = Y * Z * (Z + 1) * sqrt(Z + 1);
    sums[SUM_IDEAL] = -Y * (ln_Z + 1.5 * ln_A);
    sums[SUM_Z_MINUS_5] = Y / (Z_5_3 * Z_5_3 * Z_5_3);
}

INLINE size_t isochore_entry(const Table *table, int target, size_t r_cell) {
    return ((size_t)target * table->rho_count + r_cell) * RISES_SIZE;
}

INLINE size_t isotherm_entry(const Table *table, int target, size_t t_cell) {
    return ((size_t)target * table->T_count + t_cell) * ISOTHERM_SIZE;
}

/* Callers hold a Table as the opaque eostab_table. */
INLINE const Table *table_of(const eostab_table *handle) { return (const Table *)(const void *)handle; }

#endif
