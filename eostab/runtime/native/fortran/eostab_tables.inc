   ! Making tables, their settings, and questions about them. Included by eostab_procedures.f90.

   pure recursive integer function message_length(status)
      integer(c_int64_t), intent(in) :: status
      message_length = int(c_strlen(c_message(narrowed(status))))
   end function

   ! Not of deferred length: gfortran keeps such a length in static memory, which threads would share.
   recursive function message_64(status) result(message)
      integer(c_int64_t), intent(in) :: status
      character(message_length(status)) :: message
      call copy_text(c_message(narrowed(status)), message)
   end function

   recursive function message_32(status) result(message)
      integer(c_int32_t), intent(in) :: status
      character(message_length(int(status, c_int64_t))) :: message
      call copy_text(c_message(status), message)
   end function

   recursive integer function eostab_create(data, table, reason) result(status)
      type(eostab_data), intent(in) :: data
      type(eostab_table), intent(out) :: table
      character(*), intent(out), optional :: reason
      status = make_table(.true., eostab_data_3(data), table, reason=reason)
   end function

   recursive integer function eostab_create_groups(data, table, electrons, ions, reason) result(status)
      type(eostab_data), intent(in) :: data
      type(eostab_table), intent(out) :: table
      type(eostab_electron_data), intent(in), optional :: electrons
      type(eostab_ion_data), intent(in), optional :: ions
      character(*), intent(out), optional :: reason
      status = make_table(.true., eostab_data_3(data), table, electrons, ions, reason)
   end function

   recursive integer function eostab_adopt(data, table, reason, release, owner) result(status)
      type(eostab_data), intent(in) :: data
      type(eostab_table), intent(out) :: table
      character(*), intent(out), optional :: reason
      type(c_funptr), intent(in), optional :: release
      type(c_ptr), intent(in), optional :: owner
      status = make_table(.false., eostab_data_3(data), table, reason=reason, release=release, owner=owner)
   end function

   recursive integer function eostab_adopt_groups(data, table, electrons, ions, reason, release, owner) result(status)
      type(eostab_data), intent(in) :: data
      type(eostab_table), intent(out) :: table
      type(eostab_electron_data), intent(in), optional :: electrons
      type(eostab_ion_data), intent(in), optional :: ions
      character(*), intent(out), optional :: reason
      type(c_funptr), intent(in), optional :: release
      type(c_ptr), intent(in), optional :: owner
      status = make_table(.false., eostab_data_3(data), table, electrons, ions, reason, release, owner)
   end function

   recursive integer function create_groups_3(data, table, electrons, ions, reason) result(status)
      type(eostab_data_3), intent(in) :: data
      type(eostab_table), intent(out) :: table
      type(eostab_electron_data), intent(in), optional :: electrons
      type(eostab_ion_data), intent(in), optional :: ions
      character(*), intent(out), optional :: reason
      status = make_table(.true., data, table, electrons, ions, reason)
   end function

   recursive integer function adopt_groups_3(data, table, electrons, ions, reason, release, owner) result(status)
      type(eostab_data_3), intent(in) :: data
      type(eostab_table), intent(out) :: table
      type(eostab_electron_data), intent(in), optional :: electrons
      type(eostab_ion_data), intent(in), optional :: ions
      character(*), intent(out), optional :: reason
      type(c_funptr), intent(in), optional :: release
      type(c_ptr), intent(in), optional :: owner
      status = make_table(.false., data, table, electrons, ions, reason, release, owner)
   end function

   recursive integer function make_table(copy, data, table, electrons, ions, reason, release, owner) result(status)
      logical, intent(in) :: copy
      type(eostab_data_3), intent(in) :: data
      type(eostab_table), intent(out) :: table
      type(eostab_electron_data), intent(in), optional :: electrons
      type(eostab_ion_data), intent(in), optional :: ions
      character(*), intent(out), optional :: reason
      type(c_funptr), intent(in), optional :: release
      type(c_ptr), intent(in), optional :: owner
      type(eostab_data_3) :: sized
      type(eostab_electron_data), target :: sized_electrons
      type(eostab_ion_data), target :: sized_ions
      type(c_funptr) :: c_release
      type(c_ptr) :: c_electrons, c_ions, c_owner, text
      sized = data
      sized%base%size = c_sizeof(sized)
      c_electrons = c_null_ptr
      c_ions = c_null_ptr
      c_release = c_null_funptr
      c_owner = c_null_ptr
      if (present(electrons)) then
         sized_electrons = electrons
         sized_electrons%size = c_sizeof(sized_electrons)
         c_electrons = c_loc(sized_electrons)
      end if
      if (present(ions)) then
         sized_ions = ions
         sized_ions%size = c_sizeof(sized_ions)
         c_ions = c_loc(sized_ions)
      end if
      if (present(release)) c_release = release
      if (present(owner)) c_owner = owner
      if (copy) then
         status = c_create_groups(sized, c_electrons, c_ions, table%handle, text)
      else
         status = c_adopt_groups(sized, c_electrons, c_ions, c_release, c_owner, table%handle, text)
      end if
      if (present(reason)) call copy_text(text, reason)
   end function

   recursive integer function eostab_fix_composition(table, composition, fixed) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(in) :: composition(:)
      type(eostab_table), intent(out) :: fixed
      status = EOSTAB_BAD_ARGUMENT
      if (spans(table, composition)) status = c_fix_composition(table%handle, composition, fixed%handle)
   end function

   recursive subroutine eostab_free(table)
      type(eostab_table), intent(inout) :: table
      call c_free(table%handle)
      table%handle = c_null_ptr
   end subroutine

   pure recursive integer(c_size_t) function eostab_block_size(table)
      type(eostab_table), intent(in) :: table
      eostab_block_size = c_block_size(table%handle)
   end function

   recursive integer function eostab_pack(table, block) result(status)
      type(eostab_table), intent(in) :: table
      integer(c_int8_t), intent(inout), target :: block(:)
      status = c_pack(table%handle, block_address(block), size(block, kind=c_size_t))
   end function

   ! The table is the block itself, which needs the target attribute and must outlive it.
   recursive integer function eostab_unpack(block, table) result(status)
      integer(c_int8_t), intent(inout), target :: block(:)
      type(eostab_table), intent(out) :: table
      status = c_unpack(block_address(block), size(block, kind=c_size_t), table%handle)
   end function

   ! Null, which C refuses, unless the bytes are side by side.
   recursive type(c_ptr) function block_address(block)
      integer(c_int8_t), intent(in), target :: block(:)
      block_address = c_null_ptr
      if (size(block, kind=c_size_t) > 0 .and. is_contiguous(block)) block_address = c_loc(block(1))
   end function

   recursive integer function eostab_set_interpolation(table, interpolation) result(status)
      type(eostab_table), intent(inout) :: table
      integer, intent(in) :: interpolation
      status = c_set_interpolation(table%handle, to_c(interpolation))
   end function

   recursive integer function eostab_set_policy(table, policy) result(status)
      type(eostab_table), intent(inout) :: table
      integer, intent(in) :: policy
      status = c_set_policy(table%handle, to_c(policy))
   end function

   recursive integer function eostab_limit_instructions(table, instructions) result(status)
      type(eostab_table), intent(inout) :: table
      integer, intent(in) :: instructions
      status = c_limit_instructions(table%handle, to_c(instructions))
   end function

   pure recursive integer function eostab_get_interpolation(table)
      type(eostab_table), intent(in) :: table
      eostab_get_interpolation = c_get_interpolation(table%handle)
   end function

   pure recursive integer function eostab_get_policy(table)
      type(eostab_table), intent(in) :: table
      eostab_get_policy = c_get_policy(table%handle)
   end function

   pure recursive integer function eostab_get_instructions(table)
      type(eostab_table), intent(in) :: table
      eostab_get_instructions = c_get_instructions(table%handle)
   end function

   pure recursive integer function eostab_species_count(table)
      type(eostab_table), intent(in) :: table
      eostab_species_count = c_species_count(table%handle)
   end function

   pure recursive logical function eostab_serves_any_mixture(table)
      type(eostab_table), intent(in) :: table
      eostab_serves_any_mixture = c_serves_any_mixture(table%handle) == 1
   end function

   pure recursive logical function eostab_has_electrons(table)
      type(eostab_table), intent(in) :: table
      eostab_has_electrons = c_has_electrons(table%handle) == 1
   end function

   ! Zero if the table does not have the nuclide.
   pure recursive integer function species_index_32(table, charge, mass_number) result(place)
      type(eostab_table), intent(in) :: table
      integer(c_int32_t), intent(in) :: charge, mass_number
      place = c_species_index(table%handle, charge, mass_number) + 1
   end function

   pure recursive integer function species_index_64(table, charge, mass_number) result(place)
      type(eostab_table), intent(in) :: table
      integer(c_int64_t), intent(in) :: charge, mass_number
      place = species_index_32(table, narrowed(charge), narrowed(mass_number))
   end function

   recursive integer function eostab_species(table, index, charge, mass_number, least, greatest) result(status)
      type(eostab_table), intent(in) :: table
      integer, intent(in) :: index
      integer, intent(out), optional :: charge, mass_number
      real(c_double), intent(out), optional :: least, greatest
      integer(c_int) :: c_charge, c_mass_number
      status = c_species(table%handle, to_c(max(index, 0) - 1), c_charge, c_mass_number, least, greatest)
      if (status /= EOSTAB_OK) return
      if (present(charge)) charge = c_charge
      if (present(mass_number)) mass_number = c_mass_number
   end function

   recursive integer function eostab_limits(table, rho_min, rho_max, T_min, T_max) result(status)
      type(eostab_table), intent(in) :: table
      real(c_double), intent(out), optional :: rho_min, rho_max, T_min, T_max
      status = c_limits(table%handle, rho_min, rho_max, T_min, T_max)
   end function
