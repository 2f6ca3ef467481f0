! The constants of eostab.h, which gives their meaning. Programs get them through the module eostab.
module eostab_constants
   use, intrinsic :: iso_c_binding, only: c_double, c_int32_t
   implicit none
   private :: c_double, c_int32_t

   ! What a call returns
   integer, parameter :: EOSTAB_OK = 0
   integer, parameter :: EOSTAB_NO_SOLUTION = 1
   integer, parameter :: EOSTAB_COMPOSITION_OUT_OF_RANGE = 2
   integer, parameter :: EOSTAB_T_OUT_OF_RANGE = 3
   integer, parameter :: EOSTAB_RHO_OUT_OF_RANGE = 4
   integer, parameter :: EOSTAB_COMPOSITION_NOT_SPANNED = 5
   integer, parameter :: EOSTAB_INVALID_COMPOSITION = 6
   integer, parameter :: EOSTAB_INVALID_INPUT = 7
   integer, parameter :: EOSTAB_TOO_COLD = 8
   integer, parameter :: EOSTAB_TOO_THIN = 9
   integer, parameter :: EOSTAB_TOO_HOT = 10
   integer, parameter :: EOSTAB_TOO_DENSE = 11
   integer, parameter :: EOSTAB_BAD_ARGUMENT = 16
   integer, parameter :: EOSTAB_NO_MEMORY = 17
   integer, parameter :: EOSTAB_DAMAGED_TABLE = 18
   integer, parameter :: EOSTAB_UNREADABLE_FILE = 19
   integer, parameter :: EOSTAB_NOT_A_TABLE = 20
   integer, parameter :: EOSTAB_NEWER_FORMAT = 21
   integer, parameter :: EOSTAB_NOT_IN_TABLE = 22

   ! Masks for flags: test one with iand(flags, mask) /= 0. iand needs them to have the kind of flags.
   integer(c_int32_t), parameter :: EOSTAB_FLAG_PARTIAL_IONIZATION = 2**0
   integer(c_int32_t), parameter :: EOSTAB_FLAG_SCREENING_RANGE = 2**1
   integer(c_int32_t), parameter :: EOSTAB_FLAG_QUANTUM_LIQUID = 2**2
   integer(c_int32_t), parameter :: EOSTAB_FLAG_ION_EXCHANGE = 2**3
   integer(c_int32_t), parameter :: EOSTAB_FLAG_LIGHT_ION_CRYSTAL = 2**4
   integer(c_int32_t), parameter :: EOSTAB_FLAG_ANHARMONIC_RANGE = 2**5
   integer(c_int32_t), parameter :: EOSTAB_FLAG_NEGATIVE_ENTROPY = 2**6
   integer(c_int32_t), parameter :: EOSTAB_FLAG_NEGATIVE_LATENT_HEAT = 2**7
   integer(c_int32_t), parameter :: EOSTAB_FLAG_UNTESTED_RANGE = 2**8
   integer(c_int32_t), parameter :: EOSTAB_FLAG_UNSTABLE = 2**9
   integer(c_int32_t), parameter :: EOSTAB_FLAG_STABILIZED = 2**10
   integer(c_int32_t), parameter :: EOSTAB_FLAG_CLAMPED = 2**11
   integer(c_int32_t), parameter :: EOSTAB_FLAG_OUT_OF_RANGE = 2**12
   integer(c_int32_t), parameter :: EOSTAB_FLAG_NO_SOLUTION = 2**13
   integer(c_int32_t), parameter :: EOSTAB_FLAG_INVALID_INPUT = 2**14
   integer(c_int32_t), parameter :: EOSTAB_FLAG_NUCLEAR_DENSITY = 2**15
   integer(c_int32_t), parameter :: EOSTAB_FLAG_DEGENERATE_NEUTRONS = 2**16
   integer(c_int32_t), parameter :: EOSTAB_FLAG_TOO_COLD = 2**17
   integer(c_int32_t), parameter :: EOSTAB_FLAG_TOO_HOT = 2**18
   integer(c_int32_t), parameter :: EOSTAB_FLAG_TOO_THIN = 2**19
   integer(c_int32_t), parameter :: EOSTAB_FLAG_TOO_DENSE = 2**20
   integer(c_int32_t), parameter :: EOSTAB_FLAG_NORMALIZED = 2**21
   integer(c_int32_t), parameter :: EOSTAB_FLAG_ROUGH_AVERAGE = 2**22

   ! What becomes of a point that the table cannot serve
   integer, parameter :: EOSTAB_POLICY_ERROR = 0
   integer, parameter :: EOSTAB_POLICY_CLAMP = 1
   integer, parameter :: EOSTAB_POLICY_NAN = 2
   integer, parameter :: EOSTAB_POLICY_FLOOR = 3
   real(c_double), parameter :: EOSTAB_FLOOR_TOLERANCE = 0.01_c_double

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
   integer, parameter :: EOSTAB_T_ENERGY = 9

   ! Quantities that a call for one point computes only on request: combine them with ior
   integer, parameter :: EOSTAB_NO_EXTRAS = 0
   integer, parameter :: EOSTAB_WITH_ETA = 2**0
   integer, parameter :: EOSTAB_WITH_COUPLING = 2**1
   integer, parameter :: EOSTAB_WITH_MEANS = 2**2
   integer, parameter :: EOSTAB_WITH_LATENT_HEAT = 2**3
   integer, parameter :: EOSTAB_WITH_ELECTRONS = 2**4
   integer, parameter :: EOSTAB_WITH_AVERAGE_DERIVATIVES = 2**5

   ! Vector instructions
   integer, parameter :: EOSTAB_PLAIN_C = 0
   integer, parameter :: EOSTAB_AVX2 = 1
   integer, parameter :: EOSTAB_AVX512 = 2
end module eostab_constants
