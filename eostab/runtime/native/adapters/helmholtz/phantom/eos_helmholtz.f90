! eostab as Phantom's ieos = 15. This file takes the place of Phantom's src/main/eos_helmholtz.f90, and has the same
! routines and input options. The table is the file that the variable EOSTAB_TABLE names, or else eostab.nc.
module eos_helmholtz
   use, intrinsic :: iso_c_binding, only: c_double, c_int64_t
   use dim, only: do_radiation
   use eostab_hdf5
   implicit none
   private
   public :: eos_helmholtz_init, eos_helmholtz_finish, eos_helmholtz_eosinfo, &
             read_options_eos_helmholtz, write_options_eos_helmholtz, &
             eos_helmholtz_pres_sound, eos_helmholtz_compute_pres_sound, eos_helmholtz_energy_from_rhoT, &
             eos_helmholtz_cv_dpresdt, eos_helmholtz_get_minrho, eos_helmholtz_get_maxrho, &
             eos_helmholtz_get_mintemp, eos_helmholtz_get_maxtemp

   integer, parameter :: species = 6
   character(3), parameter :: options(species) = ['xh ', 'xhe', 'xc ', 'xo ', 'xne', 'xmg']
   character(4), parameter :: nuclides(species) = ['h1  ', 'he4 ', 'c12 ', 'o16 ', 'ne20', 'mg24']
   integer, parameter :: charges(species) = [1, 2, 6, 8, 10, 12], mass_numbers(species) = [1, 4, 12, 16, 20, 24]

   real :: fractions(species) = [0., 0., 0.5, 0.5, 0., 0.]
   character(1024) :: path = ''
   character(EOSTAB_DESCRIPTION_SIZE) :: description = ''
   integer(c_int64_t) :: floored = 0
   type(eostab_table) :: table  ! fixed at the run's composition
   real(c_double) :: rho_min = 0, rho_max = 0, T_min = 0, T_max = 0
   integer, parameter :: lean = ior(EOSTAB_WITHOUT_FLAGS, EOSTAB_WITHOUT_ENTROPY)
   ! Phantom's radiation takes T from u as for an ideal gas, whatever the EOS, so `radiation: false` cannot help.
   character(*), parameter :: no_radiation = 'no table can serve a run with radiation, which needs an ideal gas: '// &
                              'build with RADIATION=no, or set ieos = 2 or 20'

contains

   subroutine eos_helmholtz_init(ierr)
      use io, only: error
      integer, intent(out) :: ierr
      type(eostab_table) :: whole
      character(EOSTAB_MESSAGE_SIZE) :: message

      call eostab_free(table)
      if (do_radiation) then
         call error('eostab', no_radiation)
         ierr = 1
         return
      end if
      call get_environment_variable('EOSTAB_TABLE', path)
      if (path == '') path = 'eostab.nc'
      ierr = eostab_open(path, whole, message)
      if (ierr == EOSTAB_OK) ierr = fix_composition(whole, message)
      if (ierr == EOSTAB_OK) ierr = eostab_describe(path, description)
      call eostab_free(whole)
      if (ierr /= EOSTAB_OK) then
         call error('eostab', trim(message))
         ierr = 1
         return
      end if
      ierr = eostab_set_policy(table, EOSTAB_POLICY_TOLERANT)
      if (ierr == EOSTAB_OK) ierr = eostab_limits(table, rho_min, rho_max, T_min, T_max)
   end subroutine

   integer function fix_composition(whole, message) result(status)
      type(eostab_table), intent(in) :: whole
      character(*), intent(out) :: message
      real(c_double) :: x(eostab_species_count(whole))
      integer :: j, place

      x = 0
      do j = 1, species
         place = eostab_species_index(whole, charges(j), mass_numbers(j))
         if (place > 0) x(place) = fractions(j)
         if (place == 0 .and. fractions(j) > 0) then
            message = trim(path)//' has no '//trim(nuclides(j))//', which '//trim(options(j))//' asks for'
            status = EOSTAB_COMPOSITION_NOT_SPANNED
            return
         end if
      end do
      status = eostab_fix_composition(whole, x, table)
      write (message, '(a, 6(1x, g0.7), 2a)') 'the table cannot serve xh to xmg =', fractions, ': ', &
         eostab_message(status)
   end function

   subroutine eos_helmholtz_finish(ierr)
      use io, only: iprint
      integer, intent(out) :: ierr
      write (iprint, '(a, i0, a)') ' eostab: ', floored, ' states were floored'
      floored = 0
      call eostab_free(table)
      ierr = 0
   end subroutine

   ! From density and energy. All but the temperature, which comes in as the guess, are in code units.
   recursive subroutine eos_helmholtz_pres_sound(tempi, rhoi, ponrhoi, spsoundi, eni)
      use units, only: unit_density, unit_pressure, unit_ergg, unit_velocity
      real, intent(inout) :: tempi
      real, intent(in) :: rhoi, eni
      real, intent(out) :: ponrhoi, spsoundi
      type(eostab_state) :: state
      real(c_double) :: rho, energy
      integer :: status

      rho = real(rhoi, c_double)*unit_density
      energy = real(eni, c_double)*unit_ergg
      status = eostab_invert(table, EOSTAB_RHO_ENERGY, rho, energy, state, guess=real(tempi, c_double), extras=lean)
      call require(status, state, rho, 'u', energy)
      tempi = real(state%T)
      ! By the state's own density, so that P/rho stays sensible for a particle thinner than the table.
      ponrhoi = real(state%pressure/state%rho*(unit_density/unit_pressure))
      spsoundi = real(state%sound_speed_relativistic/unit_velocity)
   end subroutine

   ! This and the next two are in cgs.
   recursive subroutine eos_helmholtz_compute_pres_sound(temp, den, pres, sound, ener, denerdt)
      real, intent(in) :: temp, den
      real, intent(out) :: pres, sound, ener, denerdt
      type(eostab_state) :: state
      state = state_at(den, temp)
      pres = real(state%pressure)
      sound = real(state%sound_speed_relativistic)
      ener = real(state%energy)
      denerdt = real(state%cv)
   end subroutine

   recursive subroutine eos_helmholtz_energy_from_rhoT(rho, temp, ener)
      real, intent(in) :: rho, temp
      real, intent(out) :: ener
      type(eostab_state) :: state
      state = state_at(rho, temp)
      ener = real(state%energy)
   end subroutine

   recursive subroutine eos_helmholtz_cv_dpresdt(temp, den, cv, dpresdt)
      real, intent(in) :: temp, den
      real, intent(out) :: cv, dpresdt
      type(eostab_state) :: state
      state = state_at(den, temp)
      cv = real(state%cv)
      dpresdt = real(state%dP_dT)
   end subroutine

   recursive type(eostab_state) function state_at(rho, T) result(state)
      real, intent(in) :: rho, T
      real(c_double) :: inputs(2)
      integer :: status
      inputs = real([rho, T], c_double)
      status = eostab_evaluate(table, inputs(1), inputs(2), state, extras=lean)
      call require(status, state, inputs(1), 'T', inputs(2))
   end function

   recursive subroutine require(status, state, rho, name, second)
      use eostab_helmholtz, only: eostab_helmholtz_fault
      use io, only: fatal
      integer, intent(in) :: status
      type(eostab_state), intent(in) :: state
      real(c_double), intent(in) :: rho, second
      character(*), intent(in) :: name
      character(80) :: inputs
      if (status /= EOSTAB_OK) then
         if (do_radiation) call fatal('eostab', no_radiation)  ! some callers ignore the refusal at start-up
         write (inputs, '(a, es13.6, 3a, es13.6, a)') 'rho =', rho, ', ', name, ' =', second, ' (cgs)'
         call fatal('eostab', trim(inputs)//' '//trim(eostab_helmholtz_fault(table, status)))
      else if (state%cause /= EOSTAB_OK) then
         !$omp atomic
         floored = floored + 1
      end if
   end subroutine

   ! In code units.
   real function eos_helmholtz_get_minrho()
      use units, only: unit_density
      eos_helmholtz_get_minrho = real(rho_min/unit_density)
   end function

   real function eos_helmholtz_get_maxrho()
      use units, only: unit_density
      eos_helmholtz_get_maxrho = real(rho_max/unit_density)
   end function

   real function eos_helmholtz_get_mintemp()
      eos_helmholtz_get_mintemp = real(T_min)
   end function

   real function eos_helmholtz_get_maxtemp()
      eos_helmholtz_get_maxtemp = real(T_max)
   end function

   subroutine eos_helmholtz_eosinfo(iprint)
      integer, intent(in) :: iprint
      integer :: j
      write (iprint, '(/, 2a)') ' Equation of state from eostab: ', trim(description)
      do j = 1, species
         if (fractions(j) > 0) write (iprint, '(3a, f9.6)') '   X(', trim(nuclides(j)), ') =', fractions(j)
      end do
   end subroutine

   subroutine write_options_eos_helmholtz(iunit)
      use infile_utils, only: write_inopt
      integer, intent(in) :: iunit
      integer :: j
      do j = 1, species
         call write_inopt(fractions(j), trim(options(j)), 'mass fraction of '//trim(nuclides(j)), iunit)
      end do
   end subroutine

   subroutine read_options_eos_helmholtz(db, nerr)
      use infile_utils, only: inopts, read_inopt
      type(inopts), intent(inout) :: db(:)
      integer, intent(inout) :: nerr
      real :: before
      integer :: j
      do j = 1, species
         before = fractions(j)
         call read_inopt(fractions(j), trim(options(j)), db, errcount=nerr, min=0., max=1., default=before)
      end do
   end subroutine

end module eos_helmholtz
