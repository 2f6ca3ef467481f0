! The open table, which all of a process's threads share.
module eos_eostabData
   use, intrinsic :: iso_fortran_env, only: int64
   use eostab_helmholtz, only: eostab_helmholtz_eos
   implicit none

   type(eostab_helmholtz_eos), save :: eos_eostab
   integer(int64), save :: eos_eostabRepairs(2) = 0  ! how many states were floored, and how many compositions mended
end module eos_eostabData
