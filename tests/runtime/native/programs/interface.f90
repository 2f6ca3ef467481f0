! interface AXIS_TABLE SPECIES_TABLE: each call of the Fortran modules. The tables from arrays hold F = -c T, so s = c.
module release_counter
   use, intrinsic :: iso_c_binding
   implicit none
contains
   subroutine count_release(owner) bind(c)
      integer(c_int), intent(inout) :: owner
      owner = owner + 1_c_int
   end subroutine
end module

program interface
   use release_counter
   use eostab_hdf5
   implicit none
   type(eostab_table) :: table, fixed, unopened
   type(eostab_state) :: state, other
   character(1000) :: path
   character(EOSTAB_MESSAGE_SIZE) :: message
   real(c_double), parameter :: x(2) = [0.25d0, 0.75d0]
   integer :: checks = 0

   call get_command_argument(1, path)
   call files
   call questions
   call points
   call batches
   call species_table
   call one_block
   call from_arrays
   call eostab_free(table)
   call eostab_free(table)
   print '(i0, a)', checks, ' checks passed'

contains

   subroutine expect(condition)
      logical, intent(in) :: condition
      checks = checks + 1
      if (condition) return
      print *, 'failed: check', checks
      error stop
   end subroutine

   logical function near(a, b)
      real(c_double), intent(in) :: a, b
      near = abs(a - b) <= 1d-9*abs(b)
   end function

   subroutine files
      character(7) :: short
      call expect(eostab_open('nothing.nc  ', table, message) == EOSTAB_UNREADABLE_FILE)
      call expect(index(message, 'nothing.nc does not exist') == 1 .and. index(message, c_null_char) == 0)
      call expect(eostab_open('nothing.nc', table, short) == EOSTAB_UNREADABLE_FILE)
      call expect(short == 'nothing')
      call expect(eostab_open('', table) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_open(path, table, message) == EOSTAB_OK)
      call expect(message == '')
      call expect(eostab_message(EOSTAB_OK)//'.' == 'success.')
      call expect(eostab_message(-5) == 'unknown status')
   end subroutine

   subroutine questions
      integer :: Z, A
      real(c_double) :: low, high, T
      call expect(eostab_species_count(table) == 2 .and. eostab_species_count(unopened) == -1)
      call expect(eostab_species_index(table, 8, 16) == 2 .and. eostab_species_index(table, 2, 4) == 0)
      call expect(eostab_species(table, 1, Z, A, low, high) == EOSTAB_OK)
      call expect(Z == 6 .and. A == 12 .and. near(low, 0d0) .and. near(high, 1d0))
      call expect(eostab_species(table, 2, mass_number=A) == EOSTAB_OK)
      call expect(A == 16)
      call expect(eostab_species(table, 0) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_species(table, 3) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_limits(table, rho_max=high, T_min=low) == EOSTAB_OK)
      call expect(near(high, 1d9) .and. near(low, 1d5))
      call expect(eostab_melting_temperature(table, 1d7, T, x) == EOSTAB_OK)
      call expect(eostab_evaluate(table, 1d7, T, state, x, EOSTAB_WITH_COUPLING) == EOSTAB_OK)
      call expect(near(state%coupling, 175d0))
      call expect(eostab_set_interpolation(table, EOSTAB_BIQUINTIC) == EOSTAB_OK)
      call expect(eostab_set_policy(table, 7) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_limit_instructions(table, EOSTAB_PLAIN_C) == EOSTAB_OK)
      call expect(eostab_get_interpolation(table) == 5 .and. eostab_get_policy(table) == EOSTAB_POLICY_ERROR)
      call expect(eostab_get_instructions(table) == EOSTAB_PLAIN_C)
   end subroutine

   subroutine points
      call expect(c_sizeof(state) == 320)
      call expect(eostab_evaluate(table, 1d6, 1d8, state) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_evaluate(table, 1d6, 1d8, state, [1d0]) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_evaluate(unopened, 1d6, 1d8, state) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_evaluate(table, 1d6, 1d12, state, x) == EOSTAB_T_OUT_OF_RANGE)
      call expect(iand(state%flags, EOSTAB_FLAG_OUT_OF_RANGE) /= 0)
      call expect(eostab_evaluate(table, 1d6, 1d8, state, x) == EOSTAB_OK)
      call expect(eostab_fix_composition(table, [1d0], fixed) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_fix_composition(table, x, fixed) == EOSTAB_OK)
      call expect(eostab_invert(fixed, EOSTAB_RHO_ENERGY, 1d6, state%energy, other, guess=2d8) == EOSTAB_OK)
      call expect(near(other%T, 1d8))
      call expect(eostab_evaluate(fixed, other%rho, other%T, other) == EOSTAB_OK)
      call expect(near(other%pressure, state%pressure))
      call eostab_free(fixed)
   end subroutine

   subroutine batches
      real(c_double), target :: rho(3), T(3), e(-1:1), wide(6), none(0)
      integer(c_int32_t), target :: flags(0:2)
      type(eostab_columns) :: out
      integer :: failed
      rho = 1d6
      T = [1d8, 1d12, 1d1]
      out%energy => e
      out%flags => flags
      call expect(eostab_evaluate_batch(table, rho, T, out, x, failed) == EOSTAB_T_OUT_OF_RANGE)
      call expect(failed == 2 .and. near(e(-1), state%energy) .and. flags(0) == 0 .and. flags(2) /= 0)
      e = e(-1)
      T = 3d7
      call expect(eostab_invert_batch(table, EOSTAB_RHO_ENERGY, rho, e, eostab_columns(T=T), x, T, failed) == EOSTAB_OK)
      call expect(failed == 0 .and. near(T(1), 1d8) .and. near(T(3), 1d8))
      call expect(eostab_evaluate_batch(table, none, none, eostab_columns(cv=none), x, failed) == EOSTAB_OK)
      call expect(failed == 0)

      call expect(eostab_evaluate_batch(table, rho, T(:2), out, x) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_evaluate_batch(table, rho, T, out) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_evaluate_batch(table, rho, T, out, [x, x]) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_evaluate_batch(table, rho, T, out, spread(x, 1, 3)) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_evaluate_batch(table, rho, T, out, spread(x, 2, 2)) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_evaluate_batch(table, rho, T, out, spread(x, 2, 3), species_dim=3) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_evaluate_batch(table, rho, T, eostab_columns(cv=wide), x) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_evaluate_batch(table, rho, T, eostab_columns(flags=flags(:1)), x) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_invert_batch(table, EOSTAB_RHO_ENERGY, rho, e, out, x, T(:2)) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_invert_batch(table, 0, rho, T, out, x) == EOSTAB_BAD_ARGUMENT)
      out%cv => wide(::2)
      call expect(eostab_evaluate_batch(table, rho, T, out, x) == EOSTAB_BAD_ARGUMENT)
   end subroutine

   subroutine species_table
      type(eostab_table) :: any_mixture
      real(c_double), allocatable :: mix(:), slopes(:), mixes(:, :), all_slopes(:, :)
      real(c_double), target :: rho(3), T(3), e(3), back(3), abar(3), zbar(3), melting
      integer :: failed
      call get_command_argument(2, path)
      call expect(eostab_open(path, any_mixture) == EOSTAB_OK)
      call expect(eostab_serves_any_mixture(any_mixture) .and. eostab_has_electrons(any_mixture))
      call expect(.not. (eostab_serves_any_mixture(table) .or. eostab_serves_any_mixture(unopened)))
      call expect(eostab_evaluate_average(table, 1d6, 1d8, state, 12d0, 6d0) == EOSTAB_NOT_IN_TABLE)
      allocate (mix(eostab_species_count(any_mixture)), source=0d0)
      mix(eostab_species_index(any_mixture, 6, 12)) = 1
      slopes = mix
      mixes = spread(mix, 2, 3)
      all_slopes = mixes
      rho = 1d6; T = 1d8; abar = 12; zbar = 6

      call expect(eostab_melting_temperature_average(any_mixture, 1d7, melting, 12d0, 6d0) == EOSTAB_OK)
      call expect(eostab_evaluate(any_mixture, 1d7, melting, state, mix, EOSTAB_WITH_COUPLING) == EOSTAB_OK)
      call expect(near(state%coupling, 175d0))
      call expect(eostab_evaluate_average_batch(any_mixture, rho, T, eostab_columns(energy=e), 12d0, 6d0) == EOSTAB_OK)
      call expect(eostab_invert_average_batch(any_mixture, EOSTAB_RHO_ENERGY, rho, e, eostab_columns(T=back), 12d0, &
                                              6d0, 2*T, failed) == EOSTAB_OK)
      call expect(failed == 0 .and. near(back(3), 1d8))
      call expect(eostab_composition_derivatives(any_mixture, 1d6, 1d8, mix, dP_dX=slopes) == EOSTAB_OK)
      call expect(eostab_evaluate(any_mixture, 1d6, 1d8, state, mix) == EOSTAB_OK)
      call expect(near(sum(mix*slopes), state%rho*state%dP_drho))

      call lean_and_tolerant(any_mixture, mix)

      call expect(eostab_set_policy(any_mixture, EOSTAB_POLICY_FLOOR) == EOSTAB_OK)
      call expect(eostab_evaluate(any_mixture, 1d6, 1d0, state, (1 - EOSTAB_FLOOR_TOLERANCE/2)*mix) == EOSTAB_OK)
      call expect(state%cause == EOSTAB_TOO_COLD .and. iand(state%flags, EOSTAB_FLAG_NORMALIZED) /= 0)
      T(2) = 1d20
      call expect(eostab_evaluate_average_batch(any_mixture, rho, T, eostab_columns(energy=e), abar, zbar, failed) &
                  == EOSTAB_TOO_HOT)
      call expect(failed == 2)
      call expect(eostab_composition_derivatives_batch(any_mixture, rho, T, mixes, all_slopes, failed=failed) &
                  == EOSTAB_TOO_HOT)
      call expect(failed == 2)

      call expect(all(EOSTAB_BAD_ARGUMENT == [ &
                      eostab_composition_derivatives(any_mixture, 1d6, 1d8, mix(2:), slopes), &
                      eostab_composition_derivatives(any_mixture, 1d6, 1d8, mix, dF_dX=slopes(2:)), &
                      eostab_composition_derivatives_batch(any_mixture, rho, T(2:), mixes, all_slopes), &
                      eostab_composition_derivatives_batch(any_mixture, rho, T, mixes(:, 2:), all_slopes(:, 2:)), &
                      eostab_composition_derivatives_batch(any_mixture, rho, T, mixes, de_dX=all_slopes(:, 2:)), &
                      eostab_evaluate_average_batch(any_mixture, rho, T, eostab_columns(), abar(:1), zbar(:1)), &
                      eostab_evaluate_average_batch(any_mixture, rho, T, eostab_columns(), abar, zbar(2:)), &
                      eostab_invert_average_batch(any_mixture, 1, rho, e, eostab_columns(), abar, zbar, T(2:)), &
                      eostab_set_policy(any_mixture, -huge(1)), eostab_species(any_mixture, huge(1))]))
      call eostab_free(any_mixture)
   end subroutine

   subroutine lean_and_tolerant(any_mixture, carbon)
      use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
      type(eostab_table), intent(inout) :: any_mixture
      real(c_double), intent(in) :: carbon(:)
      real(c_double) :: trial(size(carbon))
      integer, parameter :: lean = ior(EOSTAB_WITHOUT_FLAGS, EOSTAB_WITHOUT_ENTROPY)
      call expect(eostab_evaluate(any_mixture, 2d0, 1d6, state, carbon) == EOSTAB_OK)
      call expect(eostab_evaluate(any_mixture, 2d0, 1d6, other, carbon, lean) == EOSTAB_OK)
      call expect(iand(state%flags, EOSTAB_FLAG_PARTIAL_IONIZATION) /= 0 .and. other%flags == 0)
      call expect(near(other%pressure, state%pressure) .and. near(other%sound_speed, state%sound_speed))
      call expect(logical(ieee_is_nan(other%entropy) .and. ieee_is_nan(other%free_energy)))
      call expect(eostab_invert(any_mixture, EOSTAB_T_ENTROPY, 1d6, state%entropy, other, carbon, extras=lean) &
                  == EOSTAB_OK)
      call expect(near(other%rho, 2d0) .and. ieee_is_nan(other%entropy))
      call expect(eostab_evaluate(any_mixture, 2d0, 1d20, other, carbon, lean) == EOSTAB_T_OUT_OF_RANGE)
      call expect(iand(other%flags, EOSTAB_FLAG_TOO_HOT) /= 0)

      ! 1/abar is the sum of X/A, negative terms included.
      trial = 1.019d0*carbon
      trial(eostab_species_index(any_mixture, 2, 4)) = -0.019d0
      call expect(eostab_evaluate(any_mixture, 1d6, 1d8, state, trial) == EOSTAB_INVALID_COMPOSITION)
      call expect(eostab_set_policy(any_mixture, EOSTAB_POLICY_TOLERANT) == EOSTAB_OK)
      call expect(eostab_evaluate(any_mixture, 1d6, 1d8, state, trial, ior(lean, EOSTAB_WITH_MEANS)) == EOSTAB_OK)
      call expect(state%flags == EOSTAB_FLAG_NORMALIZED .and. near(1/state%abar, 1.019d0/12 - 0.019d0/4))
   end subroutine

   subroutine one_block
      integer(c_int8_t), allocatable, target :: sent(:), received(:)
      type(eostab_table) :: copy
      allocate (sent(eostab_block_size(table)), received(eostab_block_size(table)))
      call expect(eostab_pack(table, sent(9:)) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_pack(table, sent) == EOSTAB_OK)
      received(:) = sent
      deallocate (sent)
      call expect(eostab_unpack(received(::2), copy) == EOSTAB_BAD_ARGUMENT)
      call expect(eostab_unpack(received, copy) == EOSTAB_OK)
      call expect(eostab_evaluate(table, 1d6, 1d8, state, x) == EOSTAB_OK)
      call expect(eostab_evaluate(copy, 1d6, 1d8, other, x) == EOSTAB_OK)
      call expect(near(other%pressure, state%pressure))
      call eostab_free(copy)
   end subroutine

   subroutine from_arrays
      integer(c_int32_t), target :: Z(1), A(1), axis_points(1)
      integer(c_int16_t), target :: node_flags(3, 2, 2, 1)
      real(c_double), target :: fractions(1, 1), limits(4), r(2), t(3), background(3, 3), eta(3, 3, 3, 2), &
                                cold(3, 2, 2, 1), thermal(3, 3, 3, 2, 2, 1), mass(1)
      integer(c_int), target :: releases
      type(c_funptr) :: release
      type(eostab_data) :: data
      type(eostab_electron_data) :: electrons
      type(eostab_ion_data) :: ions
      type(eostab_table) :: copied, adopted
      Z = 1; A = 1; axis_points = 0; node_flags = 0; fractions = 1; background = 0; eta = 0; cold = 0; thermal = 0
      limits = [1d0, 1d1, 1d6, 1d8]
      r = log(limits(:2))
      t = log([1d6, 1d7, 1d8])
      thermal(1, 1, :, :, :, :) = -7
      data = eostab_data(species_count=1, node_count=1, rho_count=2, T_count=3, background_count=3, charge=c_loc(Z), &
                         mass_number=c_loc(A), axis_points=c_loc(axis_points), mass_fractions=c_loc(fractions), &
                         limits=c_loc(limits), ln_rho_ye=c_loc(r), ln_T=c_loc(t), background_ln_T=c_loc(t), &
                         background=c_loc(background), eta=c_loc(eta), cold=c_loc(cold), thermal=c_loc(thermal), &
                         node_flags=c_loc(node_flags), gamma_melt=175d0, default_order=4)
      call expect(eostab_create(data, copied, message) == EOSTAB_DAMAGED_TABLE)
      call expect(index(message, 'default_order') > 0)
      data%default_order = EOSTAB_BICUBIC
      call expect(eostab_create(data, copied) == EOSTAB_OK)
      thermal = 2*thermal
      releases = 0
      release = c_funloc(count_release)
      call expect(eostab_adopt(data, adopted, release=release, owner=c_loc(releases)) == EOSTAB_OK)
      call expect(eostab_evaluate(copied, 3d0, 2d7, state) == EOSTAB_OK)
      call expect(eostab_evaluate(adopted, 3d0, 2d7, other) == EOSTAB_OK)
      call expect(near(state%entropy, 7d0) .and. near(other%entropy, 14d0))
      call eostab_free(copied)
      call eostab_free(adopted)
      call expect(releases == 1)
      call expect(eostab_adopt(data, adopted) == EOSTAB_OK)
      call eostab_free(adopted)

      ! A species table of hydrogen, whose electrons and ions each have a constant entropy.
      data%node_count = 0
      r(1) = r(1) - 1
      electrons = eostab_electron_data(cold=c_loc(cold), thermal=c_loc(thermal), leptons=c_loc(eta))
      ions = eostab_ion_data(nuclide_count=1, cold_count=2, rho_count=2, liquid_T_count=3, solid_T_count=3, &
                             solid_part_count=1, cold_ln_rho_ye=c_loc(r), ln_rho_ye=c_loc(r), liquid_ln_T=c_loc(t), &
                             solid_ln_T=c_loc(t), cold=c_loc(cold), liquid=c_loc(thermal), solid=c_loc(thermal), &
                             quantum_limit=30d0)
      data%gamma_melt = 1d100
      call expect(eostab_create_groups(data, copied, electrons, ions, message) == EOSTAB_OK)
      thermal = 2*thermal
      call expect(eostab_adopt_groups(data, adopted, electrons, ions, release=release, owner=c_loc(releases)) &
                  == EOSTAB_OK)
      call expect(eostab_evaluate(copied, 3d0, 2d7, state, [1d0]) == EOSTAB_OK)
      call expect(eostab_evaluate(adopted, 3d0, 2d7, other, [1d0]) == EOSTAB_OK)
      call expect(near(state%entropy, 28d0) .and. near(other%entropy, 56d0))
      call eostab_free(copied)
      call eostab_free(adopted)
      call expect(releases == 2)

      ! An ion of twice the mass is no proton, and one a quarter heavier leaves 0.8 times as many particles in a gram.
      mass = 2
      call expect(eostab_create_groups(eostab_data_3(data, mass=c_loc(mass)), copied, electrons, ions, message) &
                  == EOSTAB_DAMAGED_TABLE)
      call expect(index(message, 'mass') > 0)
      mass = 1.25d0
      call expect(eostab_adopt_groups(eostab_data_3(data, mass=c_loc(mass)), adopted, electrons, ions) == EOSTAB_OK)
      call expect(eostab_evaluate(adopted, 3d0, 2d7, other, [1d0]) == EOSTAB_OK)
      call expect(near(other%entropy, 0.8d0*56))
      call eostab_free(adopted)
   end subroutine

end program
