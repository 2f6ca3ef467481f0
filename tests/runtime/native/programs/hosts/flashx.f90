! Reads one point as a namelist, and prints what the Flash-X adapter gives: its nine scalars, derivs and eos_tol.
program flashx
   use RuntimeParameters_interface
   use Multispecies_interface, only: properties
   use Eos_data, only: eos_doYe
   use eos_helmData, only: eos_tol
   implicit none
   integer :: mode = 101
   real :: pres = 0, temp = 0, dens = 0, gamc = 0, eint = 0, entr = 0, abar = 0, zbar = 0, ye = 0, x(4) = 0
   real :: derivs(11:24) = 0
   namelist /point/ table_path, smallt, use_species, constant_input, properties, eos_doYe, mode, pres, temp, dens, &
      eint, entr, abar, zbar, x, coulomb
   interface
      subroutine Eos_finalize()
      end subroutine
      subroutine eos_helmSpeciesInit()
      end subroutine
      subroutine eos_helmSpecies(mode, pres, temp, dens, gamc, eint, entr, abar, zbar, ye, massFrac, derivs)
         integer, intent(in) :: mode
         real, intent(inout) :: pres, temp, dens, gamc, eint, entr, abar, zbar, ye
         real, intent(in), optional :: massFrac(4)
         real, intent(out), optional :: derivs(11:24)
      end subroutine
   end interface

   read (*, point)
   call eos_helmSpeciesInit()
   call eos_helmSpecies(mode, pres, temp, dens, gamc, eint, entr, abar, zbar, ye, x, derivs)
   print '(es25.16e3)', pres, temp, dens, gamc, eint, entr, abar, zbar, ye, derivs, eos_tol
   call Eos_finalize()
end program
