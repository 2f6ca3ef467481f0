#include "constants.h"
#include "Simulation.h"
#include "Eos.h"

! Opens the table on every rank, and finds the run's species in it.
subroutine eos_helmSpeciesInit()
   use Driver_interface, only: Driver_abort
   use RuntimeParameters_interface, only: RuntimeParameters_get
   use Eos_data, only: eos_type, eos_smallt
   use eos_helmData, only: eos_forceConstantInput, eos_useMultiSpecies
   use eos_eostabData, only: eos_eostab
   use eostab_hdf5, only: EOSTAB_OK, EOSTAB_MESSAGE_SIZE
   use eostab_helmholtz, only: eostab_helmholtz_open
#ifdef FLASH_MULTISPECIES
   use Multispecies_interface, only: Multispecies_getProperty
#include "Multispecies.h"
#endif
   implicit none
   character(MAX_STRING_LENGTH) :: path
   character(EOSTAB_MESSAGE_SIZE) :: message
   integer, allocatable :: charges(:), mass_numbers(:)  ! absent arguments unless they are allocated
   integer :: status

   eos_type = EOS_HLM
   call RuntimeParameters_get("eos_eostabTable", path)
   call RuntimeParameters_get("smallt", eos_smallt)
   call RuntimeParameters_get("eos_useMultiSpecies", eos_useMultiSpecies)
   call RuntimeParameters_get("eos_forceConstantInput", eos_forceConstantInput)
#if defined(FLASH_MULTISPECIES) && NSPECIES > 0
   if (eos_useMultiSpecies) then
      charges = of_each_species(Z)
      mass_numbers = of_each_species(A)
   end if
#endif
   status = eostab_helmholtz_open(eos_eostab, path, message, charges, mass_numbers, eos_smallt)
   if (status /= EOSTAB_OK) call Driver_abort("[Eos_init] "//trim(message))

#if defined(FLASH_MULTISPECIES) && NSPECIES > 0
contains

   ! A species that is no nuclide, such as a mean of several, cannot be looked up by its mass fraction.
   function of_each_species(property) result(numbers)
      integer, intent(in) :: property
      integer :: numbers(NSPECIES), j
      real :: number
      real, parameter :: mass_defect = 0.1  ! atomic masses in u are this close to the mass number

      do j = 1, NSPECIES
         call Multispecies_getProperty(SPECIES_BEGIN + j - 1, property, number)
         numbers(j) = nint(number)
         if (abs(number - numbers(j)) > mass_defect) call Driver_abort( &
            "[Eos_init] a species has a fractional A or Z: set eos_useMultiSpecies = .false. to use abar and zbar")
      end do
   end function
#endif
end subroutine eos_helmSpeciesInit
