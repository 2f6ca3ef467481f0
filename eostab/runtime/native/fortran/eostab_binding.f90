! eostab.h as Fortran sees it, and the conversions between the two languages. Programs use the module eostab.
module eostab_binding
   use, intrinsic :: iso_c_binding
   implicit none

   ! Assignment copies the handle and not the table: free only one of the copies.
   type :: eostab_table
      type(c_ptr) :: handle = c_null_ptr
   end type

   type, bind(c) :: eostab_state
      ! generated: fortran_state
      real(c_double) :: rho, T, free_energy, pressure, energy, entropy, enthalpy, cv, cp, chi_rho, chi_T, gamma1, &
          gamma3, grad_ad, sound_speed, sound_speed_relativistic, dP_drho, dP_dT, de_drho, eta, coupling, &
          solid_fraction, ye, abar, zbar, latent_heat, lepton_density, electron_pressure, gas_pressure, deta_drho, &
          deta_dT, dP_dabar, dP_dzbar, de_dabar, de_dzbar, reserved(4)
      ! end
      integer(c_int32_t) :: flags, cause
   end type

   type, bind(c) :: eostab_nuclei
      real(c_double) :: nuclear_energy, mu_n, mu_p, neutron_fraction, proton_fraction, alpha_fraction, &
                        heavy_fraction, heavy_abar, heavy_zbar
   end type

   ! Give each array with c_loc. Its Fortran shape is the reverse of that in eostab.h. The module sets `size`.
   type, bind(c) :: eostab_data
      integer(c_size_t) :: size = 0
      integer(c_size_t) :: species_count = 0, node_count = 0, rho_count = 0, T_count = 0, background_count = 0
      type(c_ptr) :: charge = c_null_ptr, mass_number = c_null_ptr, axis_points = c_null_ptr, &
                     mass_fractions = c_null_ptr, limits = c_null_ptr, ln_rho_ye = c_null_ptr, ln_T = c_null_ptr, &
                     background_ln_T = c_null_ptr, background = c_null_ptr, eta = c_null_ptr, cold = c_null_ptr, &
                     thermal = c_null_ptr, node_flags = c_null_ptr
      real(c_double) :: gamma_melt = 0
      integer(c_int32_t) :: default_order = 0
   end type

   type, bind(c) :: eostab_electron_data
      integer(c_size_t) :: size = 0
      type(c_ptr) :: cold = c_null_ptr, thermal = c_null_ptr, leptons = c_null_ptr
      real(c_double) :: photon_constant = 0
   end type

   type, bind(c) :: eostab_ion_data
      integer(c_size_t) :: size = 0
      integer(c_size_t) :: nuclide_count = 0, cold_count = 0, rho_count = 0, liquid_T_count = 0, solid_T_count = 0, &
                           solid_part_count = 0
      type(c_ptr) :: cold_ln_rho_ye = c_null_ptr, ln_rho_ye = c_null_ptr, liquid_ln_T = c_null_ptr, &
                     solid_ln_T = c_null_ptr, cold = c_null_ptr, liquid = c_null_ptr, solid = c_null_ptr
      real(c_double) :: quantum_limit = 0, anharmonic_cubic = 0
      integer(c_int32_t) :: mixing_correction = 0, stabilize = 0
   end type

   ! eostab_create_groups and eostab_adopt_groups take this whole, in place of an eostab_data.
   type, bind(c) :: eostab_data_3
      type(eostab_data) :: base
      real(c_double) :: melting_rise = 0, melting_width = 0
      type(c_ptr) :: mass = c_null_ptr, guard = c_null_ptr, fields = c_null_ptr, high_flags = c_null_ptr
   end type

   ! Where a batch puts its results: point each quantity that you want at a contiguous array.
   type :: eostab_columns
      ! generated: fortran_columns
      real(c_double), pointer, dimension(:) :: rho => null(), T => null(), free_energy => null(), pressure => null(), &
          energy => null(), entropy => null(), enthalpy => null(), cv => null(), cp => null(), chi_rho => null(), &
          chi_T => null(), gamma1 => null(), gamma3 => null(), grad_ad => null(), sound_speed => null(), &
          sound_speed_relativistic => null(), dP_drho => null(), dP_dT => null(), de_drho => null(), eta => null(), &
          coupling => null(), solid_fraction => null()
      integer(c_int32_t), pointer :: flags(:) => null()
      real(c_double), pointer, dimension(:) :: ye => null(), abar => null(), zbar => null(), latent_heat => null(), &
          lepton_density => null(), electron_pressure => null(), gas_pressure => null(), deta_drho => null(), &
          deta_dT => null(), dP_dabar => null(), dP_dzbar => null(), de_dabar => null(), de_dzbar => null()
      ! end
   end type

   type, bind(c) :: c_columns
      type(c_ptr) :: quantities(39), flags
   end type

   ! Each is written out: through an abstract interface, gfortran 12 loses `value` and passes an address.
   interface
      integer(c_int) function c_set_interpolation(table, interpolation) bind(c, name='eostab_set_interpolation')
         import
         type(c_ptr), value :: table
         integer(c_int), value :: interpolation
      end function

      integer(c_int) function c_set_policy(table, policy) bind(c, name='eostab_set_policy')
         import
         type(c_ptr), value :: table
         integer(c_int), value :: policy
      end function

      integer(c_int) function c_limit_instructions(table, instructions) bind(c, name='eostab_limit_instructions')
         import
         type(c_ptr), value :: table
         integer(c_int), value :: instructions
      end function

      pure integer(c_int) function c_get_interpolation(table) bind(c, name='eostab_get_interpolation')
         import
         type(c_ptr), value :: table
      end function

      pure integer(c_int) function c_get_policy(table) bind(c, name='eostab_get_policy')
         import
         type(c_ptr), value :: table
      end function

      pure integer(c_int) function c_get_instructions(table) bind(c, name='eostab_get_instructions')
         import
         type(c_ptr), value :: table
      end function

      pure integer(c_int) function c_species_count(table) bind(c, name='eostab_species_count')
         import
         type(c_ptr), value :: table
      end function

      pure integer(c_size_t) function c_strlen(text) bind(c, name='strlen')
         import
         type(c_ptr), value :: text
      end function

      pure type(c_ptr) function c_message(status) bind(c, name='eostab_message')
         import
         integer(c_int), value :: status
      end function

      pure integer(c_int) function c_serves_any_mixture(table) bind(c, name='eostab_serves_any_mixture')
         import
         type(c_ptr), value :: table
      end function

      pure integer(c_int) function c_has_electrons(table) bind(c, name='eostab_has_electrons')
         import
         type(c_ptr), value :: table
      end function

      integer(c_int) function c_create_groups(data, electrons, ions, table, reason) &
         bind(c, name='eostab_create_groups')
         import
         type(eostab_data_3), intent(in) :: data
         type(c_ptr), value :: electrons, ions
         type(c_ptr), intent(out) :: table, reason
      end function

      integer(c_int) function c_adopt_groups(data, electrons, ions, release, owner, table, reason) &
         bind(c, name='eostab_adopt_groups')
         import
         type(eostab_data_3), intent(in) :: data
         type(c_ptr), value :: electrons, ions, owner
         type(c_funptr), value :: release
         type(c_ptr), intent(out) :: table, reason
      end function

      integer(c_int) function c_fix_composition(table, composition, fixed) bind(c, name='eostab_fix_composition')
         import
         type(c_ptr), value :: table
         real(c_double), intent(in), optional :: composition(*)
         type(c_ptr), intent(out) :: fixed
      end function

      subroutine c_free(table) bind(c, name='eostab_free')
         import
         type(c_ptr), value :: table
      end subroutine

      pure integer(c_size_t) function c_block_size(table) bind(c, name='eostab_block_size')
         import
         type(c_ptr), value :: table
      end function

      integer(c_int) function c_pack(table, block, size) bind(c, name='eostab_pack')
         import
         type(c_ptr), value :: table, block
         integer(c_size_t), value :: size
      end function

      integer(c_int) function c_unpack(block, size, table) bind(c, name='eostab_unpack')
         import
         type(c_ptr), value :: block
         integer(c_size_t), value :: size
         type(c_ptr), intent(out) :: table
      end function

      pure integer(c_int) function c_species_index(table, charge, mass_number) bind(c, name='eostab_species_index')
         import
         type(c_ptr), value :: table
         integer(c_int), value :: charge, mass_number
      end function

      integer(c_int) function c_species(table, index, charge, mass_number, least, greatest) &
         bind(c, name='eostab_species')
         import
         type(c_ptr), value :: table
         integer(c_int), value :: index
         integer(c_int), intent(out), optional :: charge, mass_number
         real(c_double), intent(out), optional :: least, greatest
      end function

      integer(c_int) function c_limits(table, rho_min, rho_max, T_min, T_max) bind(c, name='eostab_limits')
         import
         type(c_ptr), value :: table
         real(c_double), intent(out), optional :: rho_min, rho_max, T_min, T_max
      end function

      integer(c_int) function c_equilibrium(table, rho, T, ye, nuclei) bind(c, name='eostab_equilibrium')
         import
         type(c_ptr), value :: table
         real(c_double), value :: rho, T
         real(c_double), intent(in), optional :: ye(*)
         type(eostab_nuclei), intent(inout) :: nuclei
      end function

      integer(c_int) function c_melting_temperature(table, rho, composition, T) &
         bind(c, name='eostab_melting_temperature')
         import
         type(c_ptr), value :: table
         real(c_double), intent(in), optional :: composition(*)
         real(c_double), value :: rho
         real(c_double), intent(out) :: T
      end function

      integer(c_int) function c_evaluate(table, rho, T, composition, extras, state) bind(c, name='eostab_evaluate')
         import
         type(c_ptr), value :: table
         real(c_double), intent(in), optional :: composition(*)
         real(c_double), value :: rho, T
         integer(c_int), value :: extras
         type(eostab_state), intent(out) :: state
      end function

      integer(c_int) function c_invert(table, pair, first, second, guess, composition, extras, state) &
         bind(c, name='eostab_invert')
         import
         type(c_ptr), value :: table
         real(c_double), intent(in), optional :: composition(*)
         integer(c_int), value :: pair, extras
         real(c_double), value :: first, second, guess
         type(eostab_state), intent(out) :: state
      end function

      integer(c_int) function c_evaluate_batch(table, count, rho, T, composition, point_stride, species_stride, out, &
                                               failed) bind(c, name='eostab_evaluate_batch')
         import
         type(c_ptr), value :: table
         real(c_double), intent(in), target :: rho(*), T(*)
         real(c_double), intent(in), target, optional :: composition(*)
         integer(c_size_t), value :: count, point_stride, species_stride
         type(c_columns) :: out
         integer(c_size_t), intent(out) :: failed
      end function

      integer(c_int) function c_invert_batch(table, pair, count, first, second, guess, composition, point_stride, &
                                             species_stride, out, failed) bind(c, name='eostab_invert_batch')
         import
         type(c_ptr), value :: table
         real(c_double), intent(in), target :: first(*), second(*)
         real(c_double), intent(in), target, optional :: guess(*), composition(*)
         integer(c_int), value :: pair
         integer(c_size_t), value :: count, point_stride, species_stride
         type(c_columns) :: out
         integer(c_size_t), intent(out) :: failed
      end function

      integer(c_int) function c_composition_derivatives(table, rho, T, composition, dP_dX, de_dX, dF_dX) &
         bind(c, name='eostab_composition_derivatives')
         import
         type(c_ptr), value :: table
         real(c_double), value :: rho, T
         real(c_double), intent(in) :: composition(*)
         real(c_double), intent(inout), optional :: dP_dX(*), de_dX(*), dF_dX(*)
      end function

      integer(c_int) function c_composition_derivatives_batch(table, count, rho, T, composition, point_stride, &
            species_stride, dP_dX, de_dX, dF_dX, out_point_stride, out_species_stride, failed) &
         bind(c, name='eostab_composition_derivatives_batch')
         import
         type(c_ptr), value :: table
         integer(c_size_t), value :: count, point_stride, species_stride, out_point_stride, out_species_stride
         real(c_double), intent(in) :: rho(*), T(*), composition(*)
         real(c_double), intent(inout), optional :: dP_dX(*), de_dX(*), dF_dX(*)
         integer(c_size_t), intent(out) :: failed
      end function

      integer(c_int) function c_evaluate_average(table, rho, T, abar, zbar, extras, state) &
         bind(c, name='eostab_evaluate_average')
         import
         type(c_ptr), value :: table
         real(c_double), value :: rho, T, abar, zbar
         integer(c_int), value :: extras
         type(eostab_state), intent(inout) :: state
      end function

      integer(c_int) function c_invert_average(table, pair, first, second, guess, abar, zbar, extras, state) &
         bind(c, name='eostab_invert_average')
         import
         type(c_ptr), value :: table
         integer(c_int), value :: pair, extras
         real(c_double), value :: first, second, guess, abar, zbar
         type(eostab_state), intent(inout) :: state
      end function

      integer(c_int) function c_evaluate_average_batch(table, count, rho, T, abar, zbar, stride, out, failed) &
         bind(c, name='eostab_evaluate_average_batch')
         import
         type(c_ptr), value :: table
         integer(c_size_t), value :: count, stride
         real(c_double), intent(in), target :: rho(*), T(*), abar(*), zbar(*)
         type(c_columns) :: out
         integer(c_size_t), intent(out) :: failed
      end function

      integer(c_int) function c_invert_average_batch(table, pair, count, first, second, guess, abar, zbar, stride, &
            out, failed) &
         bind(c, name='eostab_invert_average_batch')
         import
         type(c_ptr), value :: table
         integer(c_int), value :: pair
         integer(c_size_t), value :: count, stride
         real(c_double), intent(in), target :: first(*), second(*), abar(*), zbar(*)
         real(c_double), intent(in), target, optional :: guess(*)
         type(c_columns) :: out
         integer(c_size_t), intent(out) :: failed
      end function

      integer(c_int) function c_melting_temperature_average(table, rho, abar, zbar, T) &
         bind(c, name='eostab_melting_temperature_average')
         import
         type(c_ptr), value :: table
         real(c_double), value :: rho, abar, zbar
         real(c_double), intent(out) :: T
      end function
   end interface

contains

   ! Every procedure of these modules is recursive. That keeps its variables on the stack, and lets threads be in it
   ! at once when it was compiled with -fcheck=all but without OpenMP.

   ! A default integer may be wider than C's. One that does not fit becomes -1, which no call accepts.
   pure recursive integer(c_int) function to_c(number)
      integer, intent(in) :: number
      to_c = narrowed(int(number, c_int64_t))
   end function

   pure recursive integer(c_int) function narrowed(number)
      integer(c_int64_t), intent(in) :: number
      narrowed = -1
      if (0 <= number .and. number <= huge(narrowed)) narrowed = int(number, c_int)
   end function

   recursive subroutine copy_text(from, to)
      type(c_ptr), intent(in) :: from
      character(*), intent(out) :: to
      character(kind=c_char), pointer :: letters(:)
      integer :: k
      call c_f_pointer(from, letters, [c_strlen(from)])
      to = ''
      do k = 1, min(len(to), size(letters))
         to(k:k) = letters(k)
      end do
   end subroutine

   ! C cannot see an array's size, so it is checked here. `fits` is only ever cleared.
   recursive subroutine locate_columns(out, count, columns, fits)
      type(eostab_columns), intent(in) :: out
      integer(c_size_t), intent(in) :: count
      type(c_columns), intent(out) :: columns
      logical, intent(inout) :: fits
      columns = c_columns(c_null_ptr, c_null_ptr)
      ! generated: fortran_addresses
      columns%quantities(:35) = [at(out%rho), at(out%T), at(out%free_energy), at(out%pressure), at(out%energy), &
          at(out%entropy), at(out%enthalpy), at(out%cv), at(out%cp), at(out%chi_rho), at(out%chi_T), at(out%gamma1), &
          at(out%gamma3), at(out%grad_ad), at(out%sound_speed), at(out%sound_speed_relativistic), at(out%dP_drho), &
          at(out%dP_dT), at(out%de_drho), at(out%eta), at(out%coupling), at(out%solid_fraction), at(out%ye), &
          at(out%abar), at(out%zbar), at(out%latent_heat), at(out%lepton_density), at(out%electron_pressure), &
          at(out%gas_pressure), at(out%deta_drho), at(out%deta_dT), at(out%dP_dabar), at(out%dP_dzbar), &
          at(out%de_dabar), at(out%de_dzbar)]
      ! end
      if (.not. associated(out%flags)) return
      if (size(out%flags, kind=c_size_t) /= count) fits = .false.
      if (count > 1 .and. .not. is_contiguous(out%flags)) fits = .false.
      if (fits .and. count > 0) columns%flags = c_loc(out%flags(lbound(out%flags, 1)))
   contains
      ! A pointer that is not associated arrives here as an absent argument.
      recursive type(c_ptr) function at(values)
         real(c_double), intent(in), target, optional :: values(:)
         at = c_null_ptr
         if (.not. present(values)) return
         if (size(values, kind=c_size_t) /= count) fits = .false.
         if (count > 1 .and. .not. is_contiguous(values)) fits = .false.
         if (fits .and. count > 0) at = c_loc(values(1))
      end function
   end subroutine

end module eostab_binding
