! The calls of eostab.h with Fortran arguments. Programs get them through the module eostab.
module eostab_procedures
   use eostab_constants
   use eostab_binding
   implicit none

   ! The composition is x(species) for all points, or x(species, point), or with species_dim=2 x(point, species).
   interface eostab_evaluate_batch
      module procedure evaluate_one_composition, evaluate_varying
   end interface
   interface eostab_invert_batch
      module procedure invert_one_composition, invert_varying
   end interface

contains

   pure integer function message_length(status)
      integer, intent(in) :: status
      message_length = int(c_strlen(c_message(status)))
   end function

   ! Not of deferred length: gfortran keeps such a length in static memory, which threads would share.
   function eostab_message(status) result(message)
      integer, intent(in) :: status
      character(message_length(status)) :: message
      call copy_text(c_message(status), message)
   end function

   integer function eostab_create(data, table, reason) result(status)
      type(eostab_data), intent(in) :: data
      type(eostab_table), intent(out) :: table
      character(*), intent(out), optional :: reason
      type(eostab_data) :: sized
      type(c_ptr) :: text
      sized = data
      sized%size = c_sizeof(sized)
      status = c_create(sized, table%handle, text)
      if (present(reason)) call copy_text(text, reason)
   end function

   integer function eostab_adopt(data, table, reason, release, owner) result(status)
      type(eostab_data), intent(in) :: data
      type(eostab_table), intent(out) :: table
      character(*), intent(out), optional :: reason
      type(c_funptr), intent(in), optional :: release
      type(c_ptr), intent(in), optional :: owner
      type(eostab_data) :: sized
      type(c_funptr) :: c_release
      type(c_ptr) :: c_owner, text
      sized = data
      sized%size = c_sizeof(sized)
      c_release = c_null_funptr
      c_owner = c_null_ptr
      if (present(release)) c_release = release
      if (present(owner)) c_owner = owner
      status = c_adopt(sized, c_release, c_owner, table%handle, text)
      if (present(reason)) call copy_text(text, reason)
   end function

   integer function eostab_fix_composition(table, composition, fixed) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in) :: composition(:)
      type(eostab_table), intent(out) :: fixed
      status = EOSTAB_BAD_ARGUMENT
      if (spans(table, composition)) status = c_fix_composition(table%handle, composition, fixed%handle)
   end function

   subroutine eostab_free(table)
      type(eostab_table), intent(inout) :: table
      call c_free(table%handle)
      table%handle = c_null_ptr
   end subroutine

   integer function eostab_set_interpolation(table, interpolation) result(status)
      type(eostab_table), intent(inout) :: table
      integer, intent(in) :: interpolation
      status = c_set_interpolation(table%handle, interpolation)
   end function

   integer function eostab_set_policy(table, policy) result(status)
      type(eostab_table), intent(inout) :: table
      integer, intent(in) :: policy
      status = c_set_policy(table%handle, policy)
   end function

   integer function eostab_limit_instructions(table, instructions) result(status)
      type(eostab_table), intent(inout) :: table
      integer, intent(in) :: instructions
      status = c_limit_instructions(table%handle, instructions)
   end function

   pure integer function eostab_get_interpolation(table)
      type(eostab_table), intent(in) :: table
      eostab_get_interpolation = c_get_interpolation(table%handle)
   end function

   pure integer function eostab_get_policy(table)
      type(eostab_table), intent(in) :: table
      eostab_get_policy = c_get_policy(table%handle)
   end function

   pure integer function eostab_get_instructions(table)
      type(eostab_table), intent(in) :: table
      eostab_get_instructions = c_get_instructions(table%handle)
   end function

   pure integer function eostab_species_count(table)
      type(eostab_table), intent(in) :: table
      eostab_species_count = c_species_count(table%handle)
   end function

   ! Zero if the table does not have the nuclide.
   pure integer function eostab_species_index(table, charge, mass_number)
      type(eostab_table), intent(in) :: table
      integer, intent(in) :: charge, mass_number
      eostab_species_index = c_species_index(table%handle, charge, mass_number) + 1
   end function

   integer function eostab_species(table, index, charge, mass_number, least, greatest) result(status)
      type(eostab_table), intent(in) :: table
      integer, intent(in) :: index
      integer(c_int), intent(out), optional :: charge, mass_number
      real(c_double), intent(out), optional :: least, greatest
      status = c_species(table%handle, max(index, 0) - 1, charge, mass_number, least, greatest)
   end function

   integer function eostab_limits(table, rho_min, rho_max, T_min, T_max) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(out), optional :: rho_min, rho_max, T_min, T_max
      status = c_limits(table%handle, rho_min, rho_max, T_min, T_max)
   end function

   integer function eostab_melting_temperature(table, rho, T, composition) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in) :: rho
      real(c_double), intent(out) :: T
      real(c_double), intent(in), optional :: composition(:)
      status = EOSTAB_BAD_ARGUMENT
      if (spans(table, composition)) status = c_melting_temperature(table%handle, rho, composition, T)
   end function

   integer function eostab_evaluate(table, rho, T, state, composition, extras) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), value :: rho, T  ! by value, so that they may be parts of `state`
      type(eostab_state), intent(inout) :: state
      real(c_double), intent(in), optional :: composition(:)
      integer, intent(in), optional :: extras
      integer(c_int) :: c_extras
      c_extras = EOSTAB_NO_EXTRAS
      if (present(extras)) c_extras = extras
      status = EOSTAB_BAD_ARGUMENT
      if (spans(table, composition)) status = c_evaluate(table%handle, rho, T, composition, c_extras, state)
   end function

   integer function eostab_invert(table, pair, first, second, state, composition, guess, extras) result(status)
      type(eostab_table), intent(in) :: table
      integer, intent(in) :: pair
      real(c_double), value :: first, second
      type(eostab_state), intent(inout) :: state
      real(c_double), intent(in), optional :: composition(:), guess
      integer, intent(in), optional :: extras
      real(c_double) :: c_guess
      integer(c_int) :: c_extras
      c_guess = 0
      c_extras = EOSTAB_NO_EXTRAS
      if (present(guess)) c_guess = guess
      if (present(extras)) c_extras = extras
      status = EOSTAB_BAD_ARGUMENT
      if (spans(table, composition)) &
         status = c_invert(table%handle, pair, first, second, c_guess, composition, c_extras, state)
   end function

   integer function evaluate_one_composition(table, rho, T, out, composition, failed) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in), target :: rho(:), T(:)
      type(eostab_columns), intent(in) :: out
      real(c_double), intent(in), optional :: composition(:)
      integer, intent(out), optional :: failed
      status = run_batch(table, rho, T, out, spans(table, composition), [0_c_size_t, 1_c_size_t], composition, failed)
   end function

   integer function evaluate_varying(table, rho, T, out, composition, failed, species_dim) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in), target :: rho(:), T(:)
      type(eostab_columns), intent(in) :: out
      real(c_double), intent(in) :: composition(:, :)
      integer, intent(out), optional :: failed
      integer, intent(in), optional :: species_dim
      status = run_varying_batch(table, rho, T, out, composition, species_dim, failed)
   end function

   integer function invert_one_composition(table, pair, first, second, out, composition, guess, failed) result(status)
      type(eostab_table), intent(in) :: table
      integer, intent(in) :: pair
      real(c_double), intent(in), target :: first(:), second(:)
      type(eostab_columns), intent(in) :: out
      real(c_double), intent(in), optional :: composition(:)
      real(c_double), intent(in), target, optional :: guess(:)
      integer, intent(out), optional :: failed
      status = run_batch(table, first, second, out, spans(table, composition), [0_c_size_t, 1_c_size_t], composition, &
                         failed, pair, guess)
   end function

   integer function invert_varying(table, pair, first, second, out, composition, guess, failed, species_dim) &
      result(status)
      type(eostab_table), intent(in) :: table
      integer, intent(in) :: pair
      real(c_double), intent(in), target :: first(:), second(:)
      type(eostab_columns), intent(in) :: out
      real(c_double), intent(in) :: composition(:, :)
      real(c_double), intent(in), target, optional :: guess(:)
      integer, intent(out), optional :: failed
      integer, intent(in), optional :: species_dim
      status = run_varying_batch(table, first, second, out, composition, species_dim, failed, pair, guess)
   end function

   ! Whether a composition, if there is one, has a place for each of the table's species.
   pure logical function spans(table, composition)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in), optional :: composition(:)
      spans = .true.
      if (present(composition)) spans = size(composition) == c_species_count(table%handle)
   end function

   integer function run_varying_batch(table, first, second, out, composition, species_dim, failed, pair, guess) &
      result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in), target :: first(:), second(:)
      type(eostab_columns), intent(in) :: out
      real(c_double), intent(in) :: composition(:, :)
      integer, intent(in), optional :: species_dim, pair
      integer, intent(out), optional :: failed
      real(c_double), intent(in), target, optional :: guess(:)
      integer(c_size_t) :: strides(2)
      integer :: along
      logical :: fits
      along = 1
      if (present(species_dim)) along = species_dim
      fits = along == 1 .or. along == 2
      if (fits) fits = size(composition, along) == c_species_count(table%handle) &
                       .and. size(composition, 3 - along) == size(first)
      strides = [size(composition, 1, c_size_t), 1_c_size_t]
      if (along == 2) strides = [strides(2), strides(1)]
      status = run_batch(table, first, second, out, fits, strides, composition, failed, pair, guess)
   end function

   ! A lookup if there is no pair. `strides` are those of a point and of a species.
   integer function run_batch(table, first, second, out, composition_fits, strides, composition, failed, pair, guess) &
      result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in), target :: first(:), second(:)
      type(eostab_columns), intent(in) :: out
      logical, intent(in) :: composition_fits
      integer(c_size_t), intent(in) :: strides(2)
      real(c_double), intent(in), optional :: composition(*)
      integer, intent(out), optional :: failed
      integer, intent(in), optional :: pair
      real(c_double), intent(in), target, optional :: guess(:)
      type(c_columns) :: columns
      integer(c_size_t) :: count, c_failed
      logical :: fits
      count = size(first, kind=c_size_t)
      fits = composition_fits .and. size(second) == size(first)
      if (present(guess)) fits = fits .and. size(guess) == size(first)
      call locate_columns(out, count, columns, fits)
      if (.not. fits) then
         status = EOSTAB_BAD_ARGUMENT
         c_failed = count
      else if (present(pair)) then
         status = c_invert_batch(table%handle, pair, count, first, second, guess, composition, strides(1), strides(2), &
                                 columns, c_failed)
      else
         status = c_evaluate_batch(table%handle, count, first, second, composition, strides(1), strides(2), columns, &
                                   c_failed)
      end if
      if (present(failed)) failed = merge(int(c_failed) + 1, 0, c_failed < count)
   end function

end module eostab_procedures
