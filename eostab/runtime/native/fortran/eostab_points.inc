   ! The calls for one point. Included by eostab_procedures.f90.

   recursive integer function eostab_melting_temperature(table, rho, T, composition) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in) :: rho
      real(c_double), intent(out) :: T
      real(c_double), intent(in), optional :: composition(:)
      status = EOSTAB_BAD_ARGUMENT
      if (spans(table, composition)) status = c_melting_temperature(table%handle, rho, composition, T)
   end function

   recursive integer function eostab_melting_temperature_average(table, rho, T, abar, zbar) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in) :: rho, abar, zbar
      real(c_double), intent(out) :: T
      status = c_melting_temperature_average(table%handle, rho, abar, zbar, T)
   end function

   recursive integer function eostab_evaluate(table, rho, T, state, composition, extras) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), value :: rho, T  ! by value, so that they may be parts of `state`
      type(eostab_state), intent(inout) :: state
      real(c_double), intent(in), optional :: composition(:)
      integer, intent(in), optional :: extras
      status = EOSTAB_BAD_ARGUMENT
      if (spans(table, composition)) status = c_evaluate(table%handle, rho, T, composition, c_extras(extras), state)
   end function

   recursive integer function eostab_invert(table, pair, first, second, state, composition, guess, extras) &
      result(status)
      type(eostab_table), intent(in) :: table
      integer, intent(in) :: pair
      real(c_double), value :: first, second
      type(eostab_state), intent(inout) :: state
      real(c_double), intent(in), optional :: composition(:), guess
      integer, intent(in), optional :: extras
      status = EOSTAB_BAD_ARGUMENT
      if (spans(table, composition)) &
         status = c_invert(table%handle, to_c(pair), first, second, c_guess(guess), composition, c_extras(extras), &
                           state)
   end function

   recursive integer function eostab_evaluate_average(table, rho, T, state, abar, zbar, extras) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), value :: rho, T, abar, zbar
      type(eostab_state), intent(inout) :: state
      integer, intent(in), optional :: extras
      status = c_evaluate_average(table%handle, rho, T, abar, zbar, c_extras(extras), state)
   end function

   recursive integer function eostab_invert_average(table, pair, first, second, state, abar, zbar, guess, extras) &
      result(status)
      type(eostab_table), intent(in) :: table
      integer, intent(in) :: pair
      real(c_double), value :: first, second, abar, zbar
      type(eostab_state), intent(inout) :: state
      real(c_double), intent(in), optional :: guess
      integer, intent(in), optional :: extras
      status = c_invert_average(table%handle, to_c(pair), first, second, c_guess(guess), abar, zbar, c_extras(extras), &
                                state)
   end function

   recursive integer function eostab_composition_derivatives(table, rho, T, composition, dP_dX, de_dX, dF_dX) &
      result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in) :: rho, T, composition(:)
      real(c_double), intent(inout), optional :: dP_dX(:), de_dX(:), dF_dX(:)
      status = EOSTAB_BAD_ARGUMENT
      if (spans(table, composition) .and. spans(table, dP_dX) .and. spans(table, de_dX) .and. spans(table, dF_dX)) &
         status = c_composition_derivatives(table%handle, rho, T, composition, dP_dX, de_dX, dF_dX)
   end function

   recursive integer function eostab_equilibrium(table, rho, T, nuclei, composition) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in) :: rho, T
      type(eostab_nuclei), intent(inout) :: nuclei
      real(c_double), intent(in), optional :: composition(:)
      status = EOSTAB_BAD_ARGUMENT
      if (spans(table, composition)) status = c_equilibrium(table%handle, rho, T, composition, nuclei)
   end function

   pure recursive integer(c_int) function c_extras(extras)
      integer, intent(in), optional :: extras
      c_extras = EOSTAB_NO_EXTRAS
      if (present(extras)) c_extras = to_c(extras)
   end function

   pure recursive real(c_double) function c_guess(guess)
      real(c_double), intent(in), optional :: guess
      c_guess = 0
      if (present(guess)) c_guess = guess
   end function

   ! Whether an array, if there is one, has a place for each of the table's species.
   pure recursive logical function spans(table, values)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in), optional :: values(:)
      spans = .true.
      if (present(values)) spans = size(values) == c_species_count(table%handle)
   end function
