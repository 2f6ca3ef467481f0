/* What a caller asks for at one point, and what it gets. */
#ifndef EOSTAB_QUERY_H
#define EOSTAB_QUERY_H

#include "table.h"

/* The doubles of eostab_state and the columns of eostab_columns, in order. */
// clang-format off
/* generated: c_quantities */
enum { Q_rho, Q_T, Q_free_energy, Q_pressure, Q_energy, Q_entropy, Q_enthalpy, Q_cv, Q_cp, Q_chi_rho, Q_chi_T,
    Q_gamma1, Q_gamma3, Q_grad_ad, Q_sound_speed, Q_sound_speed_relativistic, Q_dP_drho, Q_dP_dT, Q_de_drho,
    Q_eta, Q_coupling, Q_solid_fraction, Q_ye, Q_abar, Q_zbar, Q_latent_heat, Q_lepton_density,
    Q_electron_pressure, Q_gas_pressure, Q_deta_drho, Q_deta_dT, Q_dP_dabar, Q_dP_dzbar, Q_de_dabar, Q_de_dzbar,
    QUANTITIES };
/* end */
// clang-format on

/* A set of quantities. The bit after the last stands for the flags. */
typedef uint64_t Wanted;

INLINE Wanted want(int quantity) { return (Wanted)1 << quantity; }
INLINE Wanted want_range(int first, int last) { return want(last + 1) - want(first); }
INLINE Wanted want_flags(void) { return want(QUANTITIES); }

/* The flags depend on the entropy too. */
INLINE Wanted want_entropy(void) { return want(Q_entropy) | want(Q_free_energy) | want_flags(); }
INLINE Wanted want_by_average(void) { return want_range(Q_dP_dabar, Q_de_dzbar); }

/* What a call for one point computes, given its extras. */
// clang-format off
/* generated: c_wanted */
enum { KNOWN_EXTRAS = 511 };
INLINE Wanted wanted_by(int extras) {
    Wanted wanted = (Wanted)0x0080027ffff;
    if (extras & EOSTAB_WITH_ETA) wanted |= (Wanted)0x00000080000;
    if (extras & EOSTAB_WITH_COUPLING) wanted |= (Wanted)0x00000100000;
    if (extras & EOSTAB_WITH_MEANS) wanted |= (Wanted)0x00001c00000;
    if (extras & EOSTAB_WITH_LATENT_HEAT) wanted |= (Wanted)0x00002000000;
    if (extras & EOSTAB_WITH_ELECTRONS) wanted |= (Wanted)0x0007c080000;
    if (extras & EOSTAB_WITH_AVERAGE_DERIVATIVES) wanted |= (Wanted)0x00780000000;
    if (extras & EOSTAB_WITHOUT_FLAGS) wanted &= ~(Wanted)0x00800000000;
    if (extras & EOSTAB_WITHOUT_ENTROPY) wanted &= ~(Wanted)0x00000000024;
    return wanted;
}
/* end */
// clang-format on

/* In place of a pair: a plain lookup, and the melting temperature at a density. */
enum { RHO_AND_T = 0, MELTING_POINT = -1 };

INLINE int is_inversion(int pair) { return pair >= EOSTAB_RHO_ENERGY && pair <= EOSTAB_T_ENTROPY; }
INLINE int rho_is_first(int pair) { return pair <= EOSTAB_RHO_ENTHALPY; }
INLINE int T_is_first(int pair) {
    return pair == EOSTAB_T_PRESSURE || pair == EOSTAB_T_ENTHALPY || pair >= EOSTAB_T_ENERGY;
}

/* The second quantity of an inversion's pair. */
INLINE int target_of(int pair) {
    if (rho_is_first(pair)) return pair - EOSTAB_RHO_ENERGY;
    if (pair == EOSTAB_PRESSURE_ENTROPY || pair == EOSTAB_T_ENTROPY) return ENTROPY;
    return pair == EOSTAB_T_ENERGY ? ENERGY : pair == EOSTAB_T_PRESSURE ? PRESSURE : ENTHALPY;
}

/* In a stabilised species table, e and s rise with T in every mixture, and P rises with rho. */
INLINE int is_assured_to_rise(const Table *table, int pair) {
    return table->ions.stabilize &&
           (pair == EOSTAB_RHO_ENERGY || pair == EOSTAB_RHO_ENTROPY || pair == EOSTAB_T_PRESSURE);
}

/* The composition of one point, or of a run of points: mass fractions, or the average ion. */
typedef struct {
    const double *x;           /* NULL for the table's only composition, and for the average ion */
    const double *abar, *zbar; /* NULL unless it is the average ion */
    size_t point_stride, species_stride;
    int is_clipped; /* negative fractions count as 0, even under the policy tolerant */
} Composition;

INLINE Composition of_fractions(const double *x, size_t point_stride, size_t species_stride) {
    Composition composition = {x, NULL, NULL, x ? point_stride : 0, species_stride, 0};
    return composition;
}

INLINE Composition of_average_ion(const double *abar, const double *zbar, size_t stride) {
    Composition composition = {NULL, abar, zbar, stride, 0, 0};
    return composition;
}

INLINE Composition composition_from(Composition composition, size_t point) {
    if (composition.x) composition.x += point * composition.point_stride;
    if (composition.abar) composition.abar += point * composition.point_stride;
    if (composition.zbar) composition.zbar += point * composition.point_stride;
    return composition;
}

/* EOSTAB_OK if the table can take this form of composition. */
INLINE int check_form(const Table *table, const Composition *composition) {
    if (!table) return EOSTAB_BAD_ARGUMENT;
#ifdef EOSTAB_GPU_COMPILER
    if (table->has_ions && table->species_count > MOST_SPECIES_IN_MIXTURE - QUAD) return EOSTAB_NO_MEMORY;
#endif
    if (composition->abar) return table->any_mixture ? EOSTAB_OK : EOSTAB_NOT_IN_TABLE;
    return composition->x || !(table->axis_count || table->any_mixture) ? EOSTAB_OK : EOSTAB_BAD_ARGUMENT;
}

enum { BY_FRACTION = 4 }; /* dP_dX, de_dX, dF_dX and ds_dX */

typedef struct {
    int pair;
    double first, second, guess;
    Composition composition;
    Wanted wanted;
    double T_guess;             /* 0, or with `guess` the state from which any stable solution will do */
    double *const *by_fraction; /* NULL, or where a lookup puts those four */
    size_t by_fraction_stride;
} Query;

INLINE Query query_of(int pair, double first, double second, double guess, Composition composition, Wanted wanted) {
    const Query query = {pair, first, second, guess, composition, wanted, 0, NULL, 0};
    return query;
}

/* What a fast path has come to. */
enum { NEEDS_SEARCH, ANSWERED, BELOW_COLD_CURVE };

/* A flag that never leaves the kernel: the composition is too far past the end of an axis for the policy floor. */
enum { FAR_FROM_AXIS = 1 << 30 };

enum {
    EDGE_FLAGS = EOSTAB_FLAG_TOO_COLD | EOSTAB_FLAG_TOO_HOT | EOSTAB_FLAG_TOO_THIN | EOSTAB_FLAG_TOO_DENSE,
    /* What a lean call reports: the flags that are not about the physics. */
    INPUT_FLAGS = EDGE_FLAGS | EOSTAB_FLAG_CLAMPED | EOSTAB_FLAG_OUT_OF_RANGE | EOSTAB_FLAG_NO_SOLUTION |
                  EOSTAB_FLAG_INVALID_INPUT | EOSTAB_FLAG_NORMALIZED
};

/* The policy tolerant is floor, and more lenient with compositions. */
INLINE int has_floor(const Table *table) { return table->policy >= EOSTAB_POLICY_FLOOR; }

/* How far a composition may be outside the table under those two policies, and still be served. */
INLINE double leniency(const Table *table) {
    return table->policy == EOSTAB_POLICY_TOLERANT ? DBL_MAX : EOSTAB_FLOOR_TOLERANCE;
}

/* An eostab_state, with its quantities as an array. `status` is the point's fault, before the policy is applied. A
 * faulty point holds the nearest state in the table. */
typedef struct EOSTAB_MAY_ALIAS {
    double values[QUANTITIES];
    double reserved[offsetof(eostab_state, flags) / sizeof(double) - QUANTITIES];
    int32_t flags, status;
} Result;

/* search.h: the inversion that serves every pair and every point. */
LINKED void eostab_search(const Table *table, const Query *query, Result *result);

/* search.h: the state at `first` and `second`, as rho and T, with a solid fraction that an inversion has found. */
LINKED void eostab_look_up_phase(const Table *table, const Query *query, double solid_fraction, Result *result);

/* search.h: the jump in e on melting at this density; NaN if the table does not reach the melting point. */
LINKED double eostab_latent_heat(const Table *table, const Composition *composition, double rho);

#endif
