! eostab with the inputs and outputs that callers of the Helmholtz EOS expect, in cgs units. The modes, the order of
! the arguments and the places in `derivs` are those of Flash-X. Any number of threads may share one open EOS.
module eostab_helmholtz
   use, intrinsic :: iso_c_binding, only: c_double, c_int32_t
   use eostab_hdf5
   implicit none
   private
   public :: eostab_helmholtz_eos, eostab_helmholtz_open, eostab_helmholtz_close, eostab_helmholtz_point, &
             eostab_helmholtz_fault

   ! What is given beside the density
   integer, parameter, public :: EOSTAB_MODE_DENS_TEMP = 101, EOSTAB_MODE_DENS_EI = 102, EOSTAB_MODE_DENS_PRES = 103, &
                                 EOSTAB_MODE_DENS_ENTR = 1207, EOSTAB_MODE_NOP = 55

   ! The places in derivs(EOSTAB_DPT:EOSTAB_DETAT)
   integer, parameter, public :: &
      EOSTAB_DPT = 11, EOSTAB_DPD = 12, &  ! P by T and by rho
      EOSTAB_DET = 13, EOSTAB_DED = 14, &  ! e by T and by rho
      EOSTAB_DEA = 15, EOSTAB_DEZ = 16, &  ! e by abar and by zbar
      EOSTAB_DST = 17, EOSTAB_DSD = 18, &  ! s by T and by rho
      EOSTAB_CV = 19, EOSTAB_CP = 20, &
      EOSTAB_PEL = 21, EOSTAB_NE = 22, &   ! the pressure and number density of electrons and positrons
      EOSTAB_ETA = 23, EOSTAB_DETAT = 24   ! the electrons' degeneracy parameter, and that by T

   type :: eostab_helmholtz_eos
      type(eostab_table) :: table                 ! with the policy tolerant
      integer, allocatable, private :: places(:)  ! in the table, of each of the caller's species
      real(c_double), allocatable, private :: Z(:), A(:)
      real(c_double), private :: T_floor = 0
   end type

contains

   ! `charges` and `mass_numbers` name the caller's species, in the caller's order; leave them out if only abar and zbar
   ! will be given. An inversion that ends below `T_floor` is raised to it. `message` says what was wrong.
   recursive integer function eostab_helmholtz_open(eos, path, message, charges, mass_numbers, T_floor) result(status)
      type(eostab_helmholtz_eos), intent(out) :: eos
      character(*), intent(in) :: path
      character(*), intent(out) :: message
      integer, intent(in), optional :: charges(:), mass_numbers(:)
      real(c_double), intent(in), optional :: T_floor

      status = eostab_open(path, eos%table, message)
      if (status /= EOSTAB_OK) return
      status = eostab_set_policy(eos%table, EOSTAB_POLICY_TOLERANT)
      if (present(T_floor)) eos%T_floor = T_floor
      if (present(charges) .and. present(mass_numbers)) then
         status = find_places(eos, path, charges, mass_numbers, message)
      else if (present(charges) .or. present(mass_numbers)) then
         status = EOSTAB_BAD_ARGUMENT
         message = 'give both charges and mass_numbers, or neither'
      else if (.not. eostab_serves_any_mixture(eos%table)) then
         status = EOSTAB_NOT_IN_TABLE
         message = trim(path)//' cannot be looked up by abar and zbar: use a species table, such as elements'
      end if
      if (status /= EOSTAB_OK) call eostab_helmholtz_close(eos)
   end function

   recursive integer function find_places(eos, path, charges, mass_numbers, message) result(status)
      type(eostab_helmholtz_eos), intent(inout) :: eos
      character(*), intent(in) :: path
      integer, intent(in) :: charges(:), mass_numbers(:)
      character(*), intent(inout) :: message
      character(60) :: nuclide
      integer :: j

      status = EOSTAB_BAD_ARGUMENT
      message = 'charges and mass_numbers have different sizes'
      if (size(charges) /= size(mass_numbers)) return
      eos%Z = charges
      eos%A = mass_numbers
      eos%places = [(eostab_species_index(eos%table, charges(j), mass_numbers(j)), j=1, size(charges))]
      do j = 1, size(charges)
         if (eos%places(j) > 0) cycle
         status = EOSTAB_COMPOSITION_NOT_SPANNED
         write (nuclide, '(a, i0, a, i0)') 'Z = ', charges(j), ' and A = ', mass_numbers(j)
         message = trim(path)//' has no species with '//trim(nuclide)//': build a table that lists it'
         return
      end do
      status = EOSTAB_OK
      message = ''
   end function

   recursive subroutine eostab_helmholtz_close(eos)
      type(eostab_helmholtz_eos), intent(inout) :: eos
      call eostab_free(eos%table)
      if (allocated(eos%places)) deallocate (eos%places, eos%Z, eos%A)
   end subroutine

   ! One point. It reads `dens`, the quantity that the mode names, and `mass_fractions`, or without those `abar` and
   ! `zbar`. In an inversion `temp` is the guess. On success all nine scalars are those of the state found, which
   ! differs from the input where that was too cold or too thin. On failure they are unchanged. `repairs` has only
   ! the flags CLAMPED and NORMALIZED, and unlike `flags` it costs nothing.
   recursive integer function eostab_helmholtz_point(eos, mode, pres, temp, dens, gamc, eint, entr, abar, zbar, ye, &
                                                     mass_fractions, derivs, flags, repairs) result(status)
      type(eostab_helmholtz_eos), intent(in) :: eos
      integer, intent(in) :: mode
      real(c_double), intent(inout) :: pres, temp, dens, gamc, eint, entr, abar, zbar, ye
      real(c_double), intent(in), optional :: mass_fractions(:)
      real(c_double), intent(inout), optional :: derivs(EOSTAB_DPT:EOSTAB_DETAT)
      integer(c_int32_t), intent(out), optional :: flags, repairs
      real(c_double) :: x(max(eostab_species_count(eos%table), 0))
      type(eostab_state) :: state
      integer(c_int32_t) :: raised
      integer :: extras

      if (present(flags)) flags = 0
      if (present(repairs)) repairs = 0
      status = EOSTAB_OK
      if (mode == EOSTAB_MODE_NOP) return
      extras = EOSTAB_WITH_MEANS
      if (.not. present(flags)) extras = ior(extras, EOSTAB_WITHOUT_FLAGS)
      if (present(derivs)) extras = ior(extras, EOSTAB_WITH_ELECTRONS)
      if (present(mass_fractions)) then
         status = in_table_order(eos, mass_fractions, x)
         if (status /= EOSTAB_OK) return
      else if (present(derivs)) then
         extras = ior(extras, EOSTAB_WITH_AVERAGE_DERIVATIVES)
      end if

      state%flags = 0
      select case (mode)
      case (EOSTAB_MODE_DENS_TEMP); status = look_up(temp)
      case (EOSTAB_MODE_DENS_EI); status = invert(EOSTAB_RHO_ENERGY, eint)
      case (EOSTAB_MODE_DENS_PRES); status = invert(EOSTAB_RHO_PRESSURE, pres)
      case (EOSTAB_MODE_DENS_ENTR); status = invert(EOSTAB_RHO_ENTROPY, entr)
      case default; status = EOSTAB_BAD_ARGUMENT
      end select
      raised = 0
      if (status == EOSTAB_OK .and. mode /= EOSTAB_MODE_DENS_TEMP) then
         if (state%T < eos%T_floor) then
            raised = ior(EOSTAB_FLAG_TOO_COLD, EOSTAB_FLAG_CLAMPED)
            status = look_up(eos%T_floor)
         end if
      end if
      if (present(flags)) flags = ior(state%flags, raised)
      if (present(repairs)) repairs = iand(ior(state%flags, raised), ior(EOSTAB_FLAG_CLAMPED, EOSTAB_FLAG_NORMALIZED))
      if (status /= EOSTAB_OK) return

      if (present(derivs)) then
         if (present(mass_fractions)) call fit_derivatives(eos, mass_fractions, state)
         ! In the order of EOSTAB_DPT to EOSTAB_DETAT. The one of s by rho is a Maxwell relation.
         derivs = [state%dP_dT, state%dP_drho, state%cv, state%de_drho, state%de_dabar, state%de_dzbar, &
                   state%cv/state%T, -state%dP_dT/state%rho**2, state%cv, state%cp, state%electron_pressure, &
                   state%lepton_density, state%eta, state%deta_dT]
      end if
      pres = state%pressure
      temp = state%T
      dens = state%rho
      gamc = state%gamma1
      eint = state%energy
      entr = state%entropy
      abar = state%abar
      zbar = state%zbar
      ye = state%ye

   contains

      recursive integer function look_up(T)
         real(c_double), intent(in) :: T
         if (present(mass_fractions)) then
            look_up = eostab_evaluate(eos%table, dens, T, state, x, extras)
         else
            look_up = eostab_evaluate_average(eos%table, dens, T, state, abar, zbar, extras)
         end if
      end function

      recursive integer function invert(pair, wanted)
         integer, intent(in) :: pair
         real(c_double), intent(in) :: wanted
         if (present(mass_fractions)) then
            invert = eostab_invert(eos%table, pair, dens, wanted, state, x, temp, extras)
         else
            invert = eostab_invert_average(eos%table, pair, dens, wanted, state, abar, zbar, temp, extras)
         end if
      end function
   end function

   ! A nuclide that the caller lists twice, as h1 and prot, gets the sum of the two.
   recursive integer function in_table_order(eos, mass_fractions, x) result(status)
      type(eostab_helmholtz_eos), intent(in) :: eos
      real(c_double), intent(in) :: mass_fractions(:)
      real(c_double), intent(out) :: x(:)
      integer :: j

      status = EOSTAB_BAD_ARGUMENT
      if (.not. allocated(eos%places)) return
      if (size(mass_fractions) /= size(eos%places)) return
      x = 0
      do j = 1, size(mass_fractions)
         x(eos%places(j)) = x(eos%places(j)) + mass_fractions(j)
      end do
      status = EOSTAB_OK
   end function

   ! Two derivatives, by abar and zbar, allow one share of the energy for each mole of ions and one for each mole of
   ! electrons: a straight line in Z. The best line, by least squares over the ions, is exact for any two elements. Its
   ! value at Z = 0 is the change from adding ions but no electrons, in the proportions of `added`.
   recursive subroutine fit_derivatives(eos, mass_fractions, state)
      type(eostab_helmholtz_eos), intent(in) :: eos
      real(c_double), intent(in) :: mass_fractions(:)
      type(eostab_state), intent(inout) :: state
      real(c_double), parameter :: gas_constant = 8.314462618e7_c_double  ! erg/(mol K)
      real(c_double), parameter :: share = 1e-5_c_double  ! of the ions; small against curvature, large against rounding
      real(c_double) :: weights(size(eos%Z)), added(size(eos%Z)), x(eostab_species_count(eos%table))
      real(c_double) :: mean, variance, growth, per_ion, scaled
      type(eostab_state) :: more
      integer :: status

      ! In a pure element, a trace of its neighbours sets the slope.
      weights = max(mass_fractions, 0.0_c_double)/eos%A + 1e-6_c_double/(1 + (eos%Z - state%zbar)**2)**3
      mean = sum(weights*eos%Z)/sum(weights)
      variance = sum(weights*(eos%Z - mean)**2)/sum(weights)
      per_ion = 1.5_c_double*gas_constant*state%T  ! that of ideal ions, for an axis table or a single element
      if (eostab_serves_any_mixture(eos%table) .and. variance > 1e-20_c_double) then
         added = share*weights*(1 - mean*(eos%Z - mean)/variance)
         growth = 1 + sum(added*eos%A)/sum(mass_fractions)
         status = in_table_order(eos, mass_fractions + added*eos%A, x)
         status = eostab_evaluate(eos%table, growth*state%rho, state%T, more, x, EOSTAB_WITHOUT_FLAGS)
         if (status == EOSTAB_OK .and. more%cause == EOSTAB_OK) then
            if (abs(more%solid_fraction - state%solid_fraction) <= 0) &
               per_ion = (growth*more%energy - state%energy)*sum(mass_fractions)/sum(added)
         end if
      end if
      ! Scaling rho and scaling every abundance change a volume of matter in the same way, which gives the slope.
      scaled = state%energy + state%rho*state%de_drho
      state%de_dabar = -scaled/state%abar
      state%de_dzbar = (scaled - per_ion/state%abar)/state%zbar
   end subroutine

   ! What a call's status means for the run, with the remedy. It continues a sentence that names the inputs.
   recursive function eostab_helmholtz_fault(table, status, mass_fractions) result(text)
      use, intrinsic :: ieee_arithmetic, only: ieee_is_finite
      type(eostab_table), intent(in) :: table
      integer, intent(in) :: status
      real(c_double), intent(in), optional :: mass_fractions(:)
      character(200) :: text
      character(*), parameter :: upstream = '. The fault arose before this call: try a smaller time step'
      real(c_double) :: rho_min, rho_max, T_min, T_max
      integer :: j

      j = eostab_limits(table, rho_min, rho_max, T_min, T_max)
      select case (status)
      case (EOSTAB_TOO_HOT)
         write (text, '(a, es9.2, a)') 'is too hot for the table, which ends at', T_max, &
            ' K. Raise the max of log_T in its config'
      case (EOSTAB_TOO_DENSE)
         write (text, '(a, es9.2, a)') 'is too dense for the table, which ends at', rho_max, &
            ' g/cm^3. Raise the max of log_rho in its config'
      case (EOSTAB_COMPOSITION_OUT_OF_RANGE, EOSTAB_COMPOSITION_NOT_SPANNED)
         text = 'has a composition outside the table. Use a species table: supernova, or elements for abar and zbar'
      case (EOSTAB_INVALID_COMPOSITION)
         text = 'has no charged matter'//upstream
         j = 0
         if (present(mass_fractions)) j = findloc(ieee_is_finite(mass_fractions), .false., 1)
         if (j > 0) write (text, '(a, i0, a, g0, a)') 'has X(', j, ') = ', mass_fractions(j), upstream
      case default
         text = 'has no state: '//eostab_message(status)//upstream
      end select
   end function

end module eostab_helmholtz
