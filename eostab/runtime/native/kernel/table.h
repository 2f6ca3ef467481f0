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

/* One interval of a composition axis, and the nodes of its Lagrange polynomial. */
enum { STENCIL_LOW, STENCIL_HIGH, STENCIL_NODES, STENCIL_DIVISORS = 6, STENCIL_SIZE = 10 };

typedef struct {
    int species, points;
    int width;     /* nodes in a Lagrange polynomial */
    size_t stride; /* between the axis's nodes, among all nodes */
} CompositionAxis;

/* The sums over a composition's charged species, with Y = X/A. Most are of Y times a power of Z. SUM_IDEAL is of
 * -Y ln(Z A^1.5), the part of the ideal gas's free energy that tells species apart. SUM_MASS is of Y A. */
enum { SUM_IONS, SUM_Z, SUM_Z_5_3, SUM_Z_2, SUM_Z_5_2, SUM_Z_MINUS_5, SUM_IDEAL, SUM_MASS, SUMS };

/* The fields of a table in nuclear equilibrium. Each has a value at a node, and its derivatives by t, r and both. */
enum {
    INVERSE_ABAR, COUPLING_FACTOR, NUCLEAR_ENERGY, MU_N, MU_P, NEUTRON_FRACTION, PROTON_FRACTION, ALPHA_FRACTION,
    HEAVY_FRACTION, HEAVY_ABAR, HEAVY_ZBAR, FIELDS_PER_NODE, FIELD_SIZE = 4
};

enum { FIXED = -1, BALANCE = -2 };

typedef struct {
    double least, greatest; /* mass fractions */
    double mass;            /* in m_u: the mass number, unless the table has true masses */
    double ions, electrons, coupling; /* 1, Z and Z^(5/3), over the mass */
    int charge, mass_number;
    int axis;      /* its index in `axes`, FIXED or BALANCE */
    int nuclide;   /* in a species table: its surface, or for neutrons the one after the last */
    int is_repeat; /* an earlier species is the same nuclide */
} Species;

/* A species table's charged nuclide. */
typedef struct {
    double sums[SUMS]; /* at Y = 1 */
    double inverse_A, ln_Z, ln_A;
} Nuclide;

/* Nuclides are taken this many at a time, so that code for one point can use vectors along them. */
enum { GROUP = 4 };

/* Z and sqrt(Z + 1) of a group of nuclides. Neutrons, and the places after them, have Z = 1 here. */
typedef struct {
    double Z[GROUP], root[GROUP];
} NuclideGroup;

/* A point's abundances are kept on the stack, which is small on a GPU. Wide vectors serve fewer. */
#ifdef EOSTAB_GPU_COMPILER
enum { MOST_NUCLIDES = 256 };
#else
enum { MOST_NUCLIDES = 1024 };
#endif

/* The parts of a species table's solid surfaces. The last two are there only if the anharmonic term is unbounded. */
enum { WHOLE_CRYSTAL, RUNAWAY_PART, ANHARMONIC_PART };

/* The parameters of `stabilize`, in the order of a file's `guard`. eostab/definitions/bounds.py explains each. */
typedef struct {
    double cold_onset, latest_onset, cap_share, widest_cap, hot_onset, hot_cap, thin_r_s, thin_width;
    double latent_kept, latent_least, latent_margin, edge_clearance, smooth_maximum, bounded_allowance;
    double fade_entropy, dense_heat, dense_latent, dense_r_s, weak_share;
} Guard;

/* What a species table has beyond an axis table. */
typedef struct {
    int nuclide_count;
    size_t surface_count; /* the same, but 1 in a table that is fixed at one composition */
    size_t rho_count, T_count[PHASES], solid_parts;
    EvenAxis cold_axis, r_axis, t_axis[PHASES];
    double ln_quantum_limit, anharmonic_cubic, ln_lightest_charge;
    double least_rho_ye, greatest_rho_ye; /* that a lookup may ask for */
    int mixing_correction, stabilize;
    int charge_count, heaviest_charge;
} Ions;

/* One of the table's charges, between which the average ion is interpolated. */
enum { CHARGE_Z, CHARGE_Z_5_3, CHARGE_NUCLIDE, CHARGE_IDEAL, CHARGE_SIZE };

/* What is kept for each node of the T axis: T, and the background with its derivatives. */
enum { AT_T, AT_BACKGROUND, AT_SIZE = 4 };

/* What the survey knows of a target along the isochores of one density cell. The first two are by phase. */
enum { RISES_FROM, LIQUID_RISES_FROM = RISES_FROM, SOLID_RISES_FROM, FALLS_AT_MELTING, RISES_SIZE = 4 };

/* The same along the isotherms of one T cell, by phase. The second counts nodes down from the greatest density. */
enum { STOPS_FALLING = 2, ISOTHERM_SIZE = 4 };

enum { GUIDE_NODES = 256, COLD_CELL_SIZE = 8 };

/* An axis table's cold curves are padded by this many numbers, so that a strip may read past their end. */
enum { WIDEST_STRIP = 8 };

/* The table's arrays. Those with no comment are the file's datasets, as eostab.h describes them. */
enum {
    SPECIES_LIST, /* of Species */
    NUCLIDES, NUCLIDE_GROUPS,
    FRACTIONS, /* [node][species] */
    LN_RHO_YE, LN_T, BACKGROUND, ETA, COLD, THERMAL, NODE_FLAGS, FIELDS, HIGH_FLAGS,
    ELECTRON_COLD, ELECTRON_THERMAL, LEPTONS,
    ION_LIQUID, ION_SOLID,
    ION_COLD,                               /* [cell][nuclide][COLD_CELL_SIZE]: both ends of each cell */
    CHARGES,                                /* [charge][CHARGE_SIZE], increasing */
    FIXED_MEANS,                            /* the IonMeans of a species table fixed at one composition */
    FIXED_ABUNDANCES,                       /* and its Y, by nuclide */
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
    int owned; /* so that it is freed with the table */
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
    double melting_rise, melting_width;    /* see melting.h */
    double melting_offset;                 /* t_m = melting_offset + ln <Z^(5/3)> + r/3 */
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

INLINE size_t isochore_entry(const Table *table, int target, size_t r_cell) {
    return ((size_t)target * table->rho_count + r_cell) * RISES_SIZE;
}

INLINE size_t isotherm_entry(const Table *table, int target, size_t t_cell) {
    return ((size_t)target * table->T_count + t_cell) * ISOTHERM_SIZE;
}

/* Callers hold a Table as the opaque eostab_table. */
INLINE const Table *table_of(const eostab_table *handle) { return (const Table *)(const void *)handle; }

#endif
