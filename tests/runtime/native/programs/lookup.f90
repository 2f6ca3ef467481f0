! The same as lookup.c. Its three batches have x(species, point), x(point, species), and inputs with a stride.
program lookup
   use, intrinsic :: iso_c_binding, only: c_double, c_int32_t
   use eostab_hdf5
   implicit none
   type(eostab_table) :: table
   type(eostab_state) :: s
   type(eostab_columns) :: out
   real(c_double), allocatable :: x(:, :), given(:, :), woven(:, :)
   real(c_double), allocatable, target :: v(:, :)
   integer(c_int32_t), allocatable, target :: flags(:)
   character(1000) :: path
   integer :: n, pair, i, points, states
   integer, parameter :: extras = ior(EOSTAB_WITH_ETA, EOSTAB_WITH_COUPLING)

   call get_command_argument(1, path)
   call check(eostab_open(path, table))
   call check(eostab_set_interpolation(table, argument(2)))
   call check(eostab_set_policy(table, argument(3)))
   n = argument(4)
   allocate (x(eostab_species_count(table), n), given(n, 2), woven(2, n), v(n, 23), flags(n))
   out = eostab_columns(rho=v(:, 1), T=v(:, 2), free_energy=v(:, 3), pressure=v(:, 4), energy=v(:, 5), &
                        entropy=v(:, 6), enthalpy=v(:, 7), cv=v(:, 8), cp=v(:, 9), chi_rho=v(:, 10), chi_T=v(:, 11), &
                        gamma1=v(:, 12), gamma3=v(:, 13), grad_ad=v(:, 14), sound_speed=v(:, 15), &
                        sound_speed_relativistic=v(:, 16), dP_drho=v(:, 17), dP_dT=v(:, 18), de_drho=v(:, 19), &
                        eta=v(:, 20), coupling=v(:, 21), solid_fraction=v(:, 22), flags=flags)
   open (newunit=points, file='points.bin', access='stream', status='old')
   open (newunit=states, file='states.bin', access='stream', status='replace')
   read (points) x

   do pair = 0, EOSTAB_PRESSURE_ENTHALPY
      read (points) given
      do i = 1, n
         if (pair == 0) call check(eostab_evaluate(table, given(i, 1), given(i, 2), s, x(:, i), extras))
         if (pair > 0) call check(eostab_invert(table, pair, given(i, 1), given(i, 2), s, x(:, i), extras=extras))
         v(i, :22) = [s%rho, s%T, s%free_energy, s%pressure, s%energy, s%entropy, s%enthalpy, s%cv, s%cp, s%chi_rho, &
                      s%chi_T, s%gamma1, s%gamma3, s%grad_ad, s%sound_speed, s%sound_speed_relativistic, s%dP_drho, &
                      s%dP_dT, s%de_drho, s%eta, s%coupling, s%solid_fraction]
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

   subroutine batch(first, second, composition, species_dim)
      real(c_double), intent(in) :: first(:), second(:), composition(:, :)
      integer, intent(in), optional :: species_dim
      if (pair == 0) call check(eostab_evaluate_batch(table, first, second, out, composition, species_dim=species_dim))
      if (pair > 0) call check(eostab_invert_batch(table, pair, first, second, out, composition, species_dim=species_dim))
      call record
   end subroutine

   subroutine record
      v(:, 23) = flags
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
