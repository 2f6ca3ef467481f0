/* What the kernel's files share. Throughout, r = ln(rho Y_e) and t = ln T.
 *
 * The formulas are in headers that work on LANES points at once (see vectors.h). scalar.c, avx2.c and avx512.c each
 * compile them for one width. */
#ifndef EOSTAB_INTERNAL_H
#define EOSTAB_INTERNAL_H

#include "../eostab.h"

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "eostab relies on NaN and on the order of its sums: compile it without -ffast-math"
#endif

#if defined(__x86_64__) && defined(__GNUC__) && !defined(_WIN32) && !defined(EOSTAB_NO_VECTORS)
#define HAVE_X86_VECTORS 1
#endif

/* CODATA 2018, as in eostab/constants.py. */
#define PI 3.14159265358979323846
#define SPEED_OF_LIGHT 2.99792458e10
#define BOLTZMANN 1.380649e-16
#define ATOMIC_MASS 1.66053906660e-24
#define CHARGE_SQUARED (7.2973525693e-3 * 6.62607015e-27 / (2 * PI) * SPEED_OF_LIGHT)

#define SUM_TOLERANCE (1e-6 + 1e-12) /* of mass fractions, and of a fixed species from its value */
#define FRACTION_ROUNDING 1e-12      /* 1 - x - y can fall this far outside its range */
#define EDGE_ROUNDING 5e-14          /* relative; covers 10^x against exp(x ln 10) */
#define MELTING_ROUNDING 1e-14       /* in t; keeps the melting point itself solid */

enum { LIQUID, SOLID, PHASES };
enum { MAX_AXES = 3, MAX_WIDTH = 4, MAX_TERMS = 64, NODE_SIZE = 9 };

/* The order of eostab_state and eostab_columns. */
enum {
    Q_RHO, Q_T, Q_FREE_ENERGY, Q_PRESSURE, Q_ENERGY, Q_ENTROPY, Q_ENTHALPY, Q_CV, Q_CP, Q_CHI_RHO, Q_CHI_T, Q_GAMMA1,
    Q_GAMMA3, Q_GRAD_AD, Q_SOUND_SPEED, Q_SOUND_SPEED_RELATIVISTIC, Q_DP_DRHO, Q_DP_DT, Q_DE_DRHO, Q_ETA, Q_COUPLING,
    Q_SOLID_FRACTION, QUANTITIES
};
#define WANT(quantity) (1ul << (quantity))
#define WANT_FLAGS WANT(QUANTITIES)

/* What an inversion aims at, in the order of the pairs that give rho. */
enum { ENERGY, PRESSURE, ENTROPY, ENTHALPY, TARGETS };
enum { RHO_AND_T = 0 }; /* the pair of a plain lookup */

typedef struct {
    double first, step, inverse_step, last_cell;
} EvenAxis;

/* One interval of a composition axis, and the nodes of its Lagrange polynomial. */
enum { STENCIL_LOW, STENCIL_HIGH, STENCIL_NODES, STENCIL_DIVISORS = 6, STENCIL_SIZE = 10 };

typedef struct {
    int species, points;
    int width;     /* nodes in a Lagrange polynomial */
    size_t stride; /* between the axis's nodes, among all nodes */
    double *values, *stencils;
} CompositionAxis;

typedef struct {
    int charge, mass_number;
    int axis; /* its index in `axes`, FIXED or BALANCE */
    double least, greatest;
    double ions, electrons, coupling; /* 1/A, Z/A and Z^(5/3)/A */
} Species;
enum { FIXED = -1, BALANCE = -2 };

/* What is kept for each node of the T axis: T, and the background with its derivatives. */
enum { AT_T, AT_BACKGROUND, AT_SIZE = 4 };

/* What the survey knows of a target along the isochores of one density cell. The first two are by phase. */
enum { RISES_FROM, FALLS_AT_MELTING = 2, RISES_SIZE = 4 };

/* The same along the isotherms of one T cell, by phase. The second counts nodes down from the greatest density. */
enum { STOPS_FALLING = 2, ISOTHERM_SIZE = 4 };

struct eostab_table {
    eostab_data data;
    void (*release)(void *owner);
    void *owner;
    int order, policy, instructions;

    int species_count, axis_count;
    Species *species;
    CompositionAxis axes[MAX_AXES];
    size_t term_offsets[MAX_TERMS]; /* of the nodes of a weighted sum, from its first */
    double melting_scale;           /* T_m = melting_scale <Z^(5/3)> (rho Y_e)^(1/3) */
    double ye, melting, mixing;     /* of the first node, as in Mixture */

    double rho_min, rho_max, T_min, T_max;
    EvenAxis r_axis, background_axis, bucket_axis;
    double *buckets; /* for each even step in t: its first T cell, and where that cell ends */
    double *T_nodes; /* [T][AT_SIZE] */
    double *cold;    /* data.cold, padded so that a vector may read past the end */

    /* From monotonic_survey.c. "Rises from x" means that the target increases everywhere above x, for every composition. */
    double *isochores;          /* [target][density cell][RISES_SIZE]; from a node of the T axis */
    double *isotherms;          /* [target][T cell][ISOTHERM_SIZE]; from a node of the density axis */
    double stable_from[PHASES]; /* above this node of the density axis, matter is stable */
    int enthalpy_falls[PHASES]; /* with T at constant density, somewhere */
    double *guide;              /* [target][phase][T][rho]: the target less its cold part, at a typical composition */
};

static inline double *isochore_survey(const eostab_table *table, int target, size_t r_cell) {
    return table->isochores + ((size_t)target * table->data.rho_count + r_cell) * RISES_SIZE;
}

static inline double *isotherm_survey(const eostab_table *table, int target, size_t t_cell) {
    return table->isotherms + ((size_t)target * table->data.T_count + t_cell) * ISOTHERM_SIZE;
}

/* A batch. */
typedef struct {
    int pair;
    size_t count;
    const double *first, *second, *guess, *composition;
    size_t point_stride, species_stride;
    double *columns[QUANTITIES];
    int32_t *flags;
    unsigned long wanted;
    int listed[QUANTITIES], listed_count; /* the quantities that have a column */
    int status;
    size_t failed;
} Job;

/* One point's inputs. */
typedef struct {
    int pair;
    double first, second, guess;
    const double *composition;
    size_t species_stride;
    unsigned long wanted;
} Query;

/* One point's results. `status` is its fault, before the policy has had its say. */
typedef struct {
    double values[QUANTITIES];
    int32_t flags;
    int status;
} Result;

/* Each does points from `start` on, as many as fill whole vectors, and returns the index of the first left undone. */
size_t eostab_run_plain(const eostab_table *table, Job *job, size_t start);
size_t eostab_run_avx2(const eostab_table *table, Job *job, size_t start);
size_t eostab_run_avx512(const eostab_table *table, Job *job, size_t start);

/* One point's cells, for point_avx2.c. */
typedef struct {
    double fraction, width, inverse_width;
} PointSpan;

typedef struct {
    const double *thermal, *cold, *background;
    size_t row_stride;
    PointSpan in_r, in_t, in_background;
} PointCells;

/* Gives the cold curve's derivatives in r, and for each derivative in t, those of g, g_r, g_rr and the background. */
void eostab_interpolate_avx2(int order, const PointCells *cells, double *cold, double results[3][4]);

/* scalar.c */
void eostab_look_up(const eostab_table *table, const Query *query, Result *result);
void eostab_solve(const eostab_table *table, const Query *query, Result *result);

/* search.c: the inversion that serves every pair and every point. */
void eostab_search(const eostab_table *table, const Query *query, Result *result);

/* calls.c */
Query eostab_query(const Job *job, size_t point);
void eostab_deliver(const eostab_table *table, Job *job, size_t point, double first, double second, Result *result);

/* monotonic_survey.c */
int eostab_survey(eostab_table *table, const eostab_table *parent);

/* validate.c: NULL if the arrays are sound, and otherwise what is wrong. */
const char *eostab_find_fault(const eostab_data *data);

/* table.c: eostab_adopt without the checks. A table made from a `parent` shares its settings and survey. */
int eostab_assemble(const eostab_data *data, const eostab_table *parent, eostab_table **table);

/* search.c, for the Python binding: the state at a point of the latent-heat gap that an inversion has found. */
void eostab_coexist(const eostab_table *table, double rho, double T, double solid_fraction, const double *composition,
                    size_t species_stride, Result *result);

#endif
