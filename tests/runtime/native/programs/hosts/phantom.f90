! Reads options and one point in cgs as a namelist, and prints what each routine of the Phantom adapter gives, in cgs.
! The log goes to the standard error.
program phantom
   use, intrinsic :: iso_fortran_env, only: error_unit
   use dim
   use units
   use infile_utils, only: inopts
   use eos_helmholtz
   implicit none
   type(inopts) :: db(3)
   real :: rho = 0, T = 0, u = 0, looked_up(7), guess, P_over_rho, sound
   integer :: ierr = 0
   namelist /point/ db, rho, T, u, do_radiation

   read (*, point)
   call read_options_eos_helmholtz(db, ierr)
   call eos_helmholtz_init(ierr)
   if (ierr /= 0) stop 3, quiet = .true.
   call eos_helmholtz_init(ierr)  ! Phantom may start its EOS more than once
   call eos_helmholtz_eosinfo(error_unit)
   call write_options_eos_helmholtz(error_unit)
   call eos_helmholtz_compute_pres_sound(T, rho, looked_up(1), looked_up(2), looked_up(3), looked_up(4))
   call eos_helmholtz_energy_from_rhoT(rho, T, looked_up(5))
   call eos_helmholtz_cv_dpresdt(T, rho, looked_up(6), looked_up(7))
   guess = 2*T
   call eos_helmholtz_pres_sound(guess, rho/unit_density, P_over_rho, sound, u/unit_ergg)
   print '(es25.16e3)', looked_up, guess, P_over_rho*unit_ergg, sound*unit_velocity, &
      eos_helmholtz_get_minrho()*unit_density, eos_helmholtz_get_maxrho()*unit_density, &
      eos_helmholtz_get_mintemp(), eos_helmholtz_get_maxtemp()
   call eos_helmholtz_finish(ierr)
end program
