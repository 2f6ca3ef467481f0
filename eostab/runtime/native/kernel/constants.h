/* Physical constants in cgs, and the tolerances that the kernel's files share. */
#ifndef EOSTAB_CONSTANTS_H
#define EOSTAB_CONSTANTS_H

/* CODATA 2018, as in eostab/constants.py. */
static const double SPEED_OF_LIGHT = 2.99792458e10;
static const double ATOMIC_MASS = 1.66053906660e-24;
static const double GAS_CONSTANT = 1.380649e-16 / 1.66053906660e-24; /* k/m_u, erg/(g K) */

/* These follow from CODATA 2018. Each is the value of its quantity at rho Y_e = 1 g/cm^3 and T = 1 K. */
static const double COULOMB_TEMPERATURE = 227470.67420510884; /* Gamma_e T = e^2/(k a_e), K */
static const double LN_GAMMA_E = 12.334776604471303;
static const double LN_R_S = 0.3280086877187514;           /* of the electron sphere's radius over the Bohr radius */
static const double LN_RELATIVITY = -4.596365645375365;    /* of x = p_F/(m_e c) */
static const double IDEAL_GAS_OFFSET = 7.072289112948218; /* ln(n lambda^3) - 1 for particles of mass m_u at rho = 1 */
static const double REST_TEMPERATURE = 5929896575.323551; /* m_e c^2/k, K */
static const double LN_NUCLEON_MASS = 7.5081776023289635;  /* of m_u/m_e */

static const double LN_TWO = 0.6931471805599453, LN_THREE = 1.0986122886681098, LN_TEN = 2.302585092994046;

static const double SUM_TOLERANCE = 1e-6 + 1e-12; /* of mass fractions, and of a fixed species from its value */
static const double FRACTION_ROUNDING = 1e-12;    /* 1 - x - y can fall this far outside its range */
static const double EDGE_ROUNDING = 5e-14;        /* relative; covers 10^x against exp(x ln 10) */
static const double MELTING_ROUNDING = 1e-14;     /* in t; keeps the melting point itself solid */

static const double NUCLEAR_DENSITY = 2.7e13; /* g/cm^3; nuclei fill a tenth of space */
static const double NEVER_FREEZES = 1e100;    /* gamma_melt of a table that is liquid throughout */

#endif
