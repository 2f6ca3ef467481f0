! The same as lookup.c. Its three batches have x(species, point), x(point, species), and inputs with a stride.
program lookup
   use, intrinsic :: iso_c_binding, only: c_double, c_int32_t
   use eostab_hdf5
   implicit none
   type(eostab_table) :: table
   type(eostab_state) :: s
   type(eostab_nuclei) :: nuclei
   integer, parameter :: quantities = 39 - size(s%reserved), derivatives = -1, of_nuclei = -2
   integer, parameter :: extras = 2*EOSTAB_WITH_AVERAGE_DERIVATIVES - 1
   type(eostab_columns) :: out
   real(c_double), allocatable :: x(:, :), given(:, :), woven(:, :)
   real(c_double), allocatable, target :: v(:, :)
   integer(c_int32_t), allocatable, target :: flags(:)
   integer(c_int32_t) :: task
   character(1000) :: path
   integer :: n, pair, i, points, states, ended
   logical :: average

   call get_command_argument(1, path)
   call check(eostab_open(path, table))
   call check(eostab_set_interpolation(table, argument(2)))
   call check(eostab_set_policy(table, argument(3)))
   block
      integer :: length
      call get_environment_variable('EOSTAB_INSTRUCTIONS', length=length)
      if (length > 0) call check(eostab_limit_instructions(table, EOSTAB_PLAIN_C))
   end block
   n = argument(4)
   average = argument(5) == 1
   allocate (x(merge(2, eostab_species_count(table), average), n), given(n, 2), woven(2, n))
   allocate (v(n, quantities + 1), flags(n))
   ! generated: fortran_test_columns
   out = eostab_columns(rho=v(:, 1), T=v(:, 2), free_energy=v(:, 3), pressure=v(:, 4), energy=v(:, 5), &
       entropy=v(:, 6), enthalpy=v(:, 7), cv=v(:, 8), cp=v(:, 9), chi_rho=v(:, 10), chi_T=v(:, 11), &
       gamma1=v(:, 12), gamma3=v(:, 13), grad_ad=v(:, 14), sound_speed=v(:, 15), sound_speed_relativistic=v(:, 16), &
       dP_drho=v(:, 17), dP_dT=v(:, 18), de_drho=v(:, 19), eta=v(:, 20), coupling=v(:, 21), &
       solid_fraction=v(:, 22), ye=v(:, 23), abar=v(:, 24), zbar=v(:, 25), latent_heat=v(:, 26), &
       lepton_density=v(:, 27), electron_pressure=v(:, 28), gas_pressure=v(:, 29), deta_drho=v(:, 30), &
       deta_dT=v(:, 31), dP_dabar=v(:, 32), dP_dzbar=v(:, 33), de_dabar=v(:, 34), de_dzbar=v(:, 35), flags=flags)
   ! end
   open (newunit=points, file='points.bin', access='stream', status='old')
   open (newunit=states, file='states.bin', access='stream', status='replace')
   read (points) x

   do
      read (points, iostat=ended) task, given
      if (ended /= 0) exit
      pair = task
      if (pair == derivatives) then
         call write_derivatives(given(:, 1), given(:, 2))
         cycle
      else if (pair == of_nuclei) then
         do i = 1, n
            call check(eostab_equilibrium(table, given(i, 1), given(i, 2), nuclei, x(:, i)))
            write (states) nuclei
         end do
         cycle
      end if
      do i = 1, n
         call check(at_point(given(i, 1), given(i, 2), x(:, i)))
         ! generated: fortran_test_state
         v(i, :quantities) = [s%rho, s%T, s%free_energy, s%pressure, s%energy, s%entropy, s%enthalpy, s%cv, s%cp, &
             s%chi_rho, s%chi_T, s%gamma1, s%gamma3, s%grad_ad, s%sound_speed, s%sound_speed_relativistic, s%dP_drho, &
             s%dP_dT, s%de_drho, s%eta, s%coupling, s%solid_fraction, s%ye, s%abar, s%zbar, s%latent_heat, &
             s%lepton_density, s%electron_pressure, s%gas_pressure, s%deta_drho, s%deta_dT, s%dP_dabar, s%dP_dzbar, &
             s%de_dabar, s%de_dzbar]
         ! end
         flags(i) = s%flags
      end do
      call record
      call batch(given(:, 1), given(:, 2), x, 1)
      call batch(given(:, 1), given(:, 2), transpose(x), 2)
      woven(:, :) = transpose(given)
      call batch(woven(1, :), woven(2, :), x)
   end do
   call eostab_free(table)
   deallocate (x, given, woven, v, flags)

contains

   integer function at_point(first, second, mix) result(status)
      real(c_double), intent(in) :: first, second, mix(:)
      if (average .and. pair == 0) then
         status = eostab_evaluate_average(table, first, second, s, mix(1), mix(2), extras)
      else if (average) then
         status = eostab_invert_average(table, pair, first, second, s, mix(1), mix(2), extras=extras)
      else if (pair == 0) then
         status = eostab_evaluate(table, first, second, s, mix, extras)
      else
         status = eostab_invert(table, pair, first, second, s, mix, extras=extras)
      end if
   end function

   subroutine batch(first, second, composition, species_dim)
      real(c_double), intent(in) :: first(:), second(:), composition(:, :)
      integer, intent(in), optional :: species_dim
      if (average .and. pair == 0) then
         call check(eostab_evaluate_average_batch(table, first, second, out, x(1, :), x(2, :)))
      else if (average) then
         call check(eostab_invert_average_batch(table, pair, first, second, out, x(1, :), x(2, :)))
      else if (pair == 0) then
         call check(eostab_evaluate_batch(table, first, second, out, composition, species_dim=species_dim))
      else
         call check(eostab_invert_batch(table, pair, first, second, out, composition, species_dim=species_dim))
      end if
      call record
   end subroutine

   subroutine write_derivatives(rho, T)
      real(c_double), intent(in) :: rho(:), T(:)
      real(c_double), dimension(size(x, 1), n) :: P, e, F
      real(c_double), dimension(n, size(x, 1)) :: P_turned, e_turned, F_turned
      do i = 1, n
         call check(eostab_composition_derivatives(table, rho(i), T(i), x(:, i), P(:, i), e(:, i), F(:, i)))
      end do
      write (states) P, e, F
      P = 0
      call check(eostab_composition_derivatives_batch(table, rho, T, x, dP_dX=P))
      call check(eostab_composition_derivatives_batch(table, rho, T, transpose(x), P_turned, e_turned, F_turned, &
                                                      species_dim=2))
      write (states) P, transpose(e_turned), transpose(F_turned)
   end subroutine

   subroutine record
      v(:, quantities + 1) = flags
      write (states) v
      v = 0
      flags = -1
   end subroutine

   subroutine check(status)
      integer, intent(in) :: status
      if (status /= EOSTAB_OK) error stop eostab_message(status)
   end subroutine

   integer function argument(position)
      integer, intent(in) :: position
      character(20) :: text
      call get_command_argument(position, text)
      read (text, *) argument
   end function

end program
