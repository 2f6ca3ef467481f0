! The little of Phantom that the adapter uses.
module units
   implicit none
   real, parameter :: unit_density = 5, unit_velocity = 4e7, unit_ergg = unit_velocity**2, &
                      unit_pressure = unit_density*unit_ergg
end module

module dim
   implicit none
   logical :: do_radiation = .false.
end module

module io
   use, intrinsic :: iso_fortran_env, only: iprint => error_unit
   implicit none
contains
   subroutine error(source, message)
      character(*), intent(in) :: source, message
      print '(3a)', source, ': ', message
   end subroutine

   subroutine fatal(source, message)
      character(*), intent(in) :: source, message
      call error(source, message)
      stop 3, quiet = .true.
   end subroutine
end module

module infile_utils
   implicit none
   type :: inopts
      character(3) :: tag = ''
      real :: value = 0
   end type
contains
   subroutine write_inopt(value, tag, description, unit)
      real, intent(in) :: value
      character(*), intent(in) :: tag, description
      integer, intent(in) :: unit
      write (unit, '(2a, f5.3, 2a)') tag, ' = ', value, ' ! ', description
   end subroutine

   subroutine read_inopt(value, tag, db, errcount, min, max, default)
      real, intent(out) :: value
      character(*), intent(in) :: tag
      type(inopts), intent(in) :: db(:)
      integer, intent(inout) :: errcount
      real, intent(in) :: min, max, default
      integer :: k
      value = default
      do k = 1, size(db)
         if (db(k)%tag == tag) value = db(k)%value
      end do
      if (value < min .or. value > max) errcount = errcount + 1
   end subroutine
end module
