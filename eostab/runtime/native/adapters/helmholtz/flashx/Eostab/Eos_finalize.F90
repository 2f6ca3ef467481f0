#include "constants.h"

! Logs how often states were floored or mended. It takes the place of Flash-X's own routine, which is empty.
subroutine Eos_finalize()
   use Eos_data, only: eos_meshMe
   use eos_eostabData, only: eos_eostabRepairs
#include "Flashx_mpi_implicitNone.fh"
   integer(kind(eos_eostabRepairs)) :: total(2)
   integer :: error

   call MPI_Reduce(eos_eostabRepairs, total, 2, MPI_INTEGER8, MPI_SUM, MASTER_PE, MPI_COMM_WORLD, error)
   if (eos_meshMe == MASTER_PE) &
      print '(a, i0, a, i0, a)', "eostab: ", total(1), " states were floored, and ", total(2), " compositions mended"
end subroutine Eos_finalize
