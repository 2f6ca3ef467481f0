// A stand-in for the members of Athena++'s EquationOfState that the adapter defines or uses.
#pragma once

#include "../parameter_input.hpp"

#ifdef SINGLE_PRECISION
using Real = float;
#else
using Real = double;
#endif

struct EquationOfState {
    Real PresFromRhoEg(Real, Real), EgasFromRhoP(Real, Real), AsqFromRhoP(Real, Real);
    void InitEosConstants(ParameterInput *);

    Real gamma_, energy_floor_, rho_unit_, egas_unit_, inv_egas_unit_, inv_vsqr_unit_;
};
