! threads TABLE: OpenMP threads share a species table, through modules that were compiled without OpenMP.
program threads
   use, intrinsic :: iso_c_binding, only: c_double
   use eostab_hdf5
   use eostab_helmholtz
   implicit none
   integer, parameter :: points = 400
   type(eostab_helmholtz_eos) :: eos
   character(1000) :: path
   real(c_double) :: alone(points), together(points)
   integer :: i, status

   call get_command_argument(1, path)
   status = eostab_open(path, eos%table)
   if (status /= EOSTAB_OK) error stop eostab_message(status)
   do i = 1, points
      alone(i) = work(i)
   end do
   !$omp parallel do num_threads(8) schedule(static, 1)
   do i = 1, points
      together(i) = work(i)
   end do
   if (any(abs(together - alone) > 0)) error stop 'the threads got other results'
   call eostab_free(eos%table)

contains

   recursive real(c_double) function work(point)
      integer, intent(in) :: point
      real(c_double) :: x(eostab_species_count(eos%table)), slopes(size(x)), rho(50), T(50), v(9)
      real(c_double), target :: energy(50)
      type(eostab_state) :: state
      x = 0
      x(eostab_species_index(eos%table, 6, 12)) = 1
      rho = 1e6_c_double + point
      T = 1e8_c_double
      v = [rho(1), T(1), rho(1), 0*rho(:3), 12.0_c_double, 6.0_c_double, 0.5_c_double]
      call require(eostab_evaluate_batch(eos%table, rho, T, eostab_columns(energy=energy), x) == EOSTAB_OK)
      call require(eostab_invert(eos%table, EOSTAB_RHO_ENERGY, rho(1), 2*energy(1), state, x) == EOSTAB_OK)
      call require(eostab_composition_derivatives(eos%table, rho(1), state%T, x, slopes) == EOSTAB_OK)
      call require(eostab_helmholtz_point(eos, EOSTAB_MODE_DENS_TEMP, v(1), v(2), v(3), v(4), v(5), v(6), v(7), v(8), &
                                          v(9)) == EOSTAB_OK)
      call require(iand(state%flags, EOSTAB_FLAG_CLAMPED) == 0)
      call require(eostab_message(0) == 'success')
      work = state%pressure + slopes(1) + v(1)
   end function

   recursive subroutine require(condition)
      logical, intent(in) :: condition
      if (.not. condition) error stop 'a call failed'
   end subroutine

end program
