! The constants of eostab.h, which gives their meaning. Programs get them through the module eostab.
module eostab_constants
   implicit none

   ! What a call returns
   integer, parameter :: EOSTAB_OK = 0
   integer, parameter :: EOSTAB_NO_SOLUTION = 1
   integer, parameter :: EOSTAB_COMPOSITION_OUT_OF_RANGE = 2
   integer, parameter :: EOSTAB_T_OUT_OF_RANGE = 3
   integer, parameter :: EOSTAB_RHO_OUT_OF_RANGE = 4
   integer, parameter :: EOSTAB_COMPOSITION_NOT_SPANNED = 5
   integer, parameter :: EOSTAB_INVALID_COMPOSITION = 6
   integer, parameter :: EOSTAB_INVALID_INPUT = 7
   integer, parameter :: EOSTAB_BAD_ARGUMENT = 16
   integer, parameter :: EOSTAB_NO_MEMORY = 17
   integer, parameter :: EOSTAB_DAMAGED_TABLE = 18
   integer, parameter :: EOSTAB_UNREADABLE_FILE = 19
   integer, parameter :: EOSTAB_NOT_A_TABLE = 20
   integer, parameter :: EOSTAB_NEWER_FORMAT = 21

   ! Masks for flags: test one with iand(flags, mask) /= 0
   integer, parameter :: EOSTAB_FLAG_PARTIAL_IONIZATION = 2**0
   integer, parameter :: EOSTAB_FLAG_SCREENING_RANGE = 2**1
   integer, parameter :: EOSTAB_FLAG_QUANTUM_LIQUID = 2**2
   integer, parameter :: EOSTAB_FLAG_ION_EXCHANGE = 2**3
   integer, parameter :: EOSTAB_FLAG_LIGHT_ION_CRYSTAL = 2**4
   integer, parameter :: EOSTAB_FLAG_ANHARMONIC_RANGE = 2**5
   integer, parameter :: EOSTAB_FLAG_NEGATIVE_ENTROPY = 2**6
   integer, parameter :: EOSTAB_FLAG_NEGATIVE_LATENT_HEAT = 2**7
   integer, parameter :: EOSTAB_FLAG_UNTESTED_RANGE = 2**8
   integer, parameter :: EOSTAB_FLAG_UNSTABLE = 2**9
   integer, parameter :: EOSTAB_FLAG_STABILIZED = 2**10
   integer, parameter :: EOSTAB_FLAG_CLAMPED = 2**11
   integer, parameter :: EOSTAB_FLAG_OUT_OF_RANGE = 2**12
   integer, parameter :: EOSTAB_FLAG_NO_SOLUTION = 2**13
   integer, parameter :: EOSTAB_FLAG_INVALID_INPUT = 2**14

   ! What becomes of a point that the table cannot serve
   integer, parameter :: EOSTAB_POLICY_ERROR = 0
   integer, parameter :: EOSTAB_POLICY_CLAMP = 1
   integer, parameter :: EOSTAB_POLICY_NAN = 2

   ! Orders of interpolation
   integer, parameter :: EOSTAB_BICUBIC = 3
   integer, parameter :: EOSTAB_BIQUINTIC = 5

   ! The two quantities that an inversion is given
   integer, parameter :: EOSTAB_RHO_ENERGY = 1
   integer, parameter :: EOSTAB_RHO_PRESSURE = 2
   integer, parameter :: EOSTAB_RHO_ENTROPY = 3
   integer, parameter :: EOSTAB_RHO_ENTHALPY = 4
   integer, parameter :: EOSTAB_T_PRESSURE = 5
   integer, parameter :: EOSTAB_T_ENTHALPY = 6
   integer, parameter :: EOSTAB_PRESSURE_ENTROPY = 7
   integer, parameter :: EOSTAB_PRESSURE_ENTHALPY = 8

   ! Quantities that a call for one point computes only on request: combine them with ior
   integer, parameter :: EOSTAB_NO_EXTRAS = 0
   integer, parameter :: EOSTAB_WITH_ETA = 2**0
   integer, parameter :: EOSTAB_WITH_COUPLING = 2**1

   ! Vector instructions
   integer, parameter :: EOSTAB_PLAIN_C = 0
   integer, parameter :: EOSTAB_AVX2 = 1
   integer, parameter :: EOSTAB_AVX512 = 2
end module eostab_constants
