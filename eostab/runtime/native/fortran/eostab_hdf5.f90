! All of the module eostab, with eostab_open and eostab_describe, which need libhdf5. They do not need its
! Fortran library.
module eostab_hdf5
   use eostab
   implicit none

   integer, parameter :: EOSTAB_MESSAGE_SIZE = 512
   integer, parameter :: EOSTAB_DESCRIPTION_SIZE = 2048

contains

   ! Blanks at the end of `path` are ignored. `message` names the file and the fault, and is blank on success.
   recursive integer function eostab_open(path, table, message) result(status)
      use, intrinsic :: iso_c_binding
      character(*), intent(in) :: path
      type(eostab_table), intent(out) :: table
      character(*), intent(out), optional :: message
      character(EOSTAB_MESSAGE_SIZE, c_char) :: text
      interface
         integer(c_int) function c_open(path, table, message, message_size) bind(c, name='eostab_open')
            import
            character(kind=c_char), intent(in) :: path(*)
            type(c_ptr), intent(out) :: table
            character(kind=c_char), intent(out) :: message(*)
            integer(c_size_t), value :: message_size
         end function
      end interface
      status = c_open(path(:len_trim(path))//c_null_char, table%handle, text, len(text, c_size_t))
      if (present(message)) message = text(:index(text, c_null_char) - 1)
   end function

   ! One line for a run's log, with the table's checksums and physics. On failure it names the fault.
   recursive integer function eostab_describe(path, description) result(status)
      use, intrinsic :: iso_c_binding
      character(*), intent(in) :: path
      character(*), intent(out) :: description
      character(EOSTAB_DESCRIPTION_SIZE, c_char) :: text
      interface
         integer(c_int) function c_describe(path, text, text_size) bind(c, name='eostab_describe')
            import
            character(kind=c_char), intent(in) :: path(*)
            character(kind=c_char), intent(out) :: text(*)
            integer(c_size_t), value :: text_size
         end function
      end interface
      status = c_describe(path(:len_trim(path))//c_null_char, text, len(text, c_size_t))
      description = text(:index(text, c_null_char) - 1)
   end function

end module eostab_hdf5
