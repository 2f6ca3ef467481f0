! The little of Flash-X that the adapter uses, with the headers beside this file. The program sets the parameters.
module Eos_data
   implicit none
   integer :: eos_type, eos_meshMe = 0
   real :: eos_smallt, eos_singleSpeciesA = 1, eos_singleSpeciesZ = 1
   logical :: eos_doYe = .false.
end module

module eos_helmData
   implicit none
   logical :: eos_forceConstantInput, eos_useMultiSpecies
   real :: eos_tol = 0, eos_coulombMult = 0
end module

module mpi_mock
   use, intrinsic :: iso_fortran_env, only: int64
   implicit none
   integer, parameter :: MPI_INTEGER8 = 8, MPI_SUM = 1, MPI_COMM_WORLD = 0
contains
   subroutine MPI_Reduce(mine, total, count, kind, operation, root, communicator, error)
      integer, intent(in) :: count, kind, operation, root, communicator
      integer(int64), intent(in) :: mine(count)
      integer(int64), intent(out) :: total(count)
      integer, intent(out) :: error
      total = mine
      error = count + kind + operation + root + communicator
   end subroutine
end module

module Driver_interface
   implicit none
contains
   subroutine Driver_abort(message)
      character(*), intent(in) :: message
      print '(a)', message
      stop 3, quiet = .true.
   end subroutine
end module

module RuntimeParameters_interface
   implicit none
   character(400) :: table_path
   real :: smallt = 0, coulomb = 1
   logical :: use_species = .true., constant_input = .false.
   interface RuntimeParameters_get
      module procedure get_text, get_real, get_logical
   end interface
contains
   subroutine get_text(name, value)
      character(*), intent(in) :: name
      character(*), intent(out) :: value
      if (name /= 'eos_eostabTable') error stop name
      value = table_path
   end subroutine

   subroutine get_real(name, value)
      character(*), intent(in) :: name
      real, intent(out) :: value
      select case (name)
      case ('smallt'); value = smallt
      case ('eos_coulombMult'); value = coulomb
      case ('eos_tolerance'); value = 1e-8
      case default; error stop name
      end select
   end subroutine

   subroutine get_logical(name, value)
      character(*), intent(in) :: name
      logical, intent(out) :: value
      if (name /= 'eos_useMultiSpecies' .and. name /= 'eos_forceConstantInput') error stop name
      value = merge(use_species, constant_input, name == 'eos_useMultiSpecies')
   end subroutine
end module

module Multispecies_interface
   implicit none
   real :: properties(11:14, 2) = reshape([12., 1., 56., 1., 6., 1., 28., 1.], [4, 2])  ! A, then Z
contains
   subroutine Multispecies_getProperty(species, property, value)
      integer, intent(in) :: species, property
      real, intent(out) :: value
      value = properties(species, property)
   end subroutine
end module

module Eos_interface
   use Multispecies_interface, only: properties
   implicit none
contains
   subroutine Eos_getAbarZbar(abar, zbar, massFrac)
      real, intent(out) :: abar, zbar
      real, intent(in) :: massFrac(:)
      abar = 1/sum(massFrac/properties(:, 1))
      zbar = abar*sum(massFrac*properties(:, 2)/properties(:, 1))
   end subroutine
end module
