! The open table, which all of a process's threads share.
module eos_eostabData
   use eostab_helmholtz, only: eostab_helmholtz_eos
   implicit none

   type(eostab_helmholtz_eos), save :: eos_eostab
end module eos_eostabData
