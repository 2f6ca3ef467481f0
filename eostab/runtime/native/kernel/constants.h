/* Physical constants in cgs, and the tolerances that the kernel's files share. */
#ifndef EOSTAB_CONSTANTS_H
#define EOSTAB_CONSTANTS_H

/* From CODATA 2018. Those that depend on the state are at rho Y_e = 1 g/cm^3 and T = 1 K. */
// clang-format off
/* generated: c_physical_constants */
static const double SPEED_OF_LIGHT = 29979245800.0;           /* cm/s */
static const double ATOMIC_MASS = 1.6605390666e-24;           /* m_u, g */
static const double GAS_CONSTANT = 83144626.2102654;          /* k/m_u, erg/(g K) */
static const double REST_TEMPERATURE = 5929896575.323551;     /* m_e c^2/k, K */
static const double LN_NUCLEON_MASS = 7.5081776023289635;     /* of m_u/m_e */
static const double COULOMB_TEMPERATURE = 227470.67420510892; /* Gamma_e T = e^2/(k a_e), K */
static const double LN_GAMMA_E = 12.334776604471303;
static const double LN_R_S = 0.3280086877187514;              /* of a_e over the Bohr radius */
static const double LN_RELATIVITY = -4.596365645375365;       /* of x = p_F/(m_e c) */
static const double IDEAL_GAS_OFFSET = 7.072289112948219;     /* ln(n lambda^3) - 1 for a mass of m_u */
/* end */
// clang-format on

static const double LN_TWO = 0.6931471805599453, LN_THREE = 1.0986122886681098;

static const double EDGE_ROUNDING = 5e-14;    /* relative; covers 10^x against exp(x ln 10) */
static const double MELTING_ROUNDING = 1e-14; /* in t; keeps the melting point itself solid */

/* eostab/definitions/bounds.py explains these. */
// clang-format off
/* generated: c_bounds */
static const double SWITCH_ONSET = 0.02, TRACE_SHARE = 0.001, ATOMS_TEMPERATURE = 100000.0, ATOMS_SHARE = 0.01,
    WEAKEST_CRYSTAL = 80.0, RUNAWAY_SHARE = 0.009, EXCHANGE_COUPLING = 175.0, LIQUID_FIT_END = 200.0,
    SUPERCOOLED = 300.0, SCREENING_CHARGE = 92.0, SOLID_SCREENING_RELATIVITY = 0.01, LIGHT_ION_CHARGE = 3.0,
    LIGHT_ION_SHARE = 0.1, NEAR_MELTING_FACTOR = 2.0, NUCLEAR_DENSITY = 27000000000000.0,
    NEUTRON_DRIP = 430000000000.0, LEAST_TESTED_DENSITY = 1e-12, GREATEST_TESTED_DENSITY = 1000000000000000.0,
    LEAST_TESTED_T = 1000.0, GREATEST_TESTED_T = 10000000000000.0, SUM_TOLERANCE = 1.000001e-06,
    FRACTION_ROUNDING = 1e-12, FINE_STEP = 0.145, NEVER_FREEZES = 1e+100;
static const double LN_WEAKEST_CRYSTAL = 4.382026634673881, LN_EXCHANGE_COUPLING = 5.1647859739235145,
    LN_LIQUID_FIT_END = 5.298317366548036, LN_SUPERCOOLED = 5.703782474656201,
    LN_SOLID_SCREENING_RELATIVITY = -4.605170185988091, LN_NEAR_MELTING_FACTOR = 0.6931471805599453,
    LN_LEAST_TESTED_DENSITY = -27.631021115928547, LN_GREATEST_TESTED_DENSITY = 34.538776394910684,
    LN_LEAST_TESTED_T = 6.907755278982137, LN_GREATEST_TESTED_T = 29.933606208922594;
/* end */
// clang-format on

#endif
