   ! The calls for many points. Included by eostab_procedures.f90.

   recursive integer function evaluate_one_composition(table, rho, T, out, composition, failed) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in), target :: rho(:), T(:)
      type(eostab_columns), intent(in) :: out
      real(c_double), intent(in), optional :: composition(:)
      integer, intent(out), optional :: failed
      status = run_batch(table, rho, T, out, spans(table, composition), SHARED, composition, failed)
   end function

   recursive integer function evaluate_varying(table, rho, T, out, composition, failed, species_dim) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in), target :: rho(:), T(:)
      type(eostab_columns), intent(in) :: out
      real(c_double), intent(in) :: composition(:, :)
      integer, intent(out), optional :: failed
      integer, intent(in), optional :: species_dim
      status = run_varying_batch(table, rho, T, out, composition, species_dim, failed)
   end function

   recursive integer function invert_one_composition(table, pair, first, second, out, composition, guess, failed) &
      result(status)
      type(eostab_table), intent(in) :: table
      integer, intent(in) :: pair
      real(c_double), intent(in), target :: first(:), second(:)
      type(eostab_columns), intent(in) :: out
      real(c_double), intent(in), optional :: composition(:)
      real(c_double), intent(in), target, optional :: guess(:)
      integer, intent(out), optional :: failed
      status = run_batch(table, first, second, out, spans(table, composition), SHARED, composition, failed, pair, guess)
   end function

   recursive integer function invert_varying(table, pair, first, second, out, composition, guess, failed, &
                                             species_dim) result(status)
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

   recursive integer function evaluate_one_ion(table, rho, T, out, abar, zbar, failed) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in), target :: rho(:), T(:)
      type(eostab_columns), intent(in) :: out
      real(c_double), intent(in) :: abar, zbar
      integer, intent(out), optional :: failed
      status = run_batch(table, rho, T, out, .true., SHARED, [abar], failed, zbar=[zbar])
   end function

   recursive integer function evaluate_varying_ions(table, rho, T, out, abar, zbar, failed) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in), target :: rho(:), T(:), abar(:), zbar(:)
      type(eostab_columns), intent(in) :: out
      integer, intent(out), optional :: failed
      status = run_batch(table, rho, T, out, all([size(abar), size(zbar)] == size(rho)), EACH, abar, failed, zbar=zbar)
   end function

   recursive integer function invert_one_ion(table, pair, first, second, out, abar, zbar, guess, failed) &
      result(status)
      type(eostab_table), intent(in) :: table
      integer, intent(in) :: pair
      real(c_double), intent(in), target :: first(:), second(:)
      type(eostab_columns), intent(in) :: out
      real(c_double), intent(in) :: abar, zbar
      real(c_double), intent(in), target, optional :: guess(:)
      integer, intent(out), optional :: failed
      status = run_batch(table, first, second, out, .true., SHARED, [abar], failed, pair, guess, [zbar])
   end function

   recursive integer function invert_varying_ions(table, pair, first, second, out, abar, zbar, guess, failed) &
      result(status)
      type(eostab_table), intent(in) :: table
      integer, intent(in) :: pair
      real(c_double), intent(in), target :: first(:), second(:), abar(:), zbar(:)
      type(eostab_columns), intent(in) :: out
      real(c_double), intent(in), target, optional :: guess(:)
      integer, intent(out), optional :: failed
      status = run_batch(table, first, second, out, all([size(abar), size(zbar)] == size(first)), EACH, abar, failed, &
                         pair, guess, zbar)
   end function

   ! Each result has the shape of the composition.
   recursive integer function eostab_composition_derivatives_batch(table, rho, T, composition, dP_dX, de_dX, dF_dX, &
                                                                   failed, species_dim) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in) :: rho(:), T(:), composition(:, :)
      real(c_double), intent(inout), optional :: dP_dX(:, :), de_dX(:, :), dF_dX(:, :)
      integer, intent(out), optional :: failed
      integer, intent(in), optional :: species_dim
      integer(c_size_t) :: strides(2), count, c_failed
      logical :: fits
      count = size(rho, kind=c_size_t)
      c_failed = count
      call find_strides(table, composition, count, species_dim, strides, fits)
      fits = fits .and. size(T) == size(rho)
      if (present(dP_dX)) fits = fits .and. all(shape(dP_dX) == shape(composition))
      if (present(de_dX)) fits = fits .and. all(shape(de_dX) == shape(composition))
      if (present(dF_dX)) fits = fits .and. all(shape(dF_dX) == shape(composition))
      status = EOSTAB_BAD_ARGUMENT
      if (fits) status = c_composition_derivatives_batch(table%handle, count, rho, T, composition, strides(1), &
                                                         strides(2), dP_dX, de_dX, dF_dX, strides(1), strides(2), &
                                                         c_failed)
      if (present(failed)) failed = counted_from_one(c_failed, count)
   end function

   ! The strides of a point and of a species, and whether the composition has the right shape.
   pure recursive subroutine find_strides(table, composition, count, species_dim, strides, fits)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in) :: composition(:, :)
      integer(c_size_t), intent(in) :: count
      integer, intent(in), optional :: species_dim
      integer(c_size_t), intent(out) :: strides(2)
      logical, intent(out) :: fits
      integer :: along
      along = 1
      if (present(species_dim)) along = species_dim
      fits = along == 1 .or. along == 2
      if (fits) fits = size(composition, along) == c_species_count(table%handle) &
                       .and. size(composition, 3 - along, c_size_t) == count
      strides = [size(composition, 1, c_size_t), 1_c_size_t]
      if (along == 2) strides = [strides(2), strides(1)]
   end subroutine

   ! C's index of the first point that failed, which is `count` if none did. Here that is 0.
   pure recursive integer function counted_from_one(failed, count)
      integer(c_size_t), intent(in) :: failed, count
      counted_from_one = 0
      if (failed < count) counted_from_one = int(failed) + 1
   end function

   recursive integer function run_varying_batch(table, first, second, out, composition, species_dim, failed, pair, &
                                                guess) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in), target :: first(:), second(:)
      type(eostab_columns), intent(in) :: out
      real(c_double), intent(in) :: composition(:, :)
      integer, intent(in), optional :: species_dim, pair
      integer, intent(out), optional :: failed
      real(c_double), intent(in), target, optional :: guess(:)
      integer(c_size_t) :: strides(2)
      logical :: fits
      call find_strides(table, composition, size(first, kind=c_size_t), species_dim, strides, fits)
      status = run_batch(table, first, second, out, fits, strides, composition, failed, pair, guess)
   end function

   ! A lookup if there is no pair. `strides` are those of a point and of a species. With zbar, the composition is abar.
   recursive integer function run_batch(table, first, second, out, composition_fits, strides, composition, failed, &
                                        pair, guess, zbar) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in), target :: first(:), second(:)
      type(eostab_columns), intent(in) :: out
      logical, intent(in) :: composition_fits
      integer(c_size_t), intent(in) :: strides(2)
      real(c_double), intent(in), optional :: composition(*), zbar(*)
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
      else if (present(zbar) .and. present(pair)) then
         status = c_invert_average_batch(table%handle, to_c(pair), count, first, second, guess, composition, zbar, &
                                         strides(1), columns, c_failed)
      else if (present(zbar)) then
         status = c_evaluate_average_batch(table%handle, count, first, second, composition, zbar, strides(1), columns, &
                                           c_failed)
      else if (present(pair)) then
         status = c_invert_batch(table%handle, to_c(pair), count, first, second, guess, composition, strides(1), &
                                 strides(2), columns, c_failed)
      else
         status = c_evaluate_batch(table%handle, count, first, second, composition, strides(1), strides(2), columns, &
                                   c_failed)
      end if
      if (present(failed)) failed = counted_from_one(c_failed, count)
   end function
