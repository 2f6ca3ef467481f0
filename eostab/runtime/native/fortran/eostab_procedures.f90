! The calls of eostab.h with Fortran arguments. Programs get them through the module eostab.
module eostab_procedures
   use eostab_constants
   use eostab_binding
   implicit none

   ! The strides of a composition that all points share, and of an average ion for each.
   integer(c_size_t), parameter, private :: SHARED(2) = [0, 1], EACH(2) = [1, 0]

   ! The data are an eostab_data or an eostab_data_3.
   interface eostab_create_groups
      module procedure eostab_create_groups, create_groups_3
   end interface
   interface eostab_adopt_groups
      module procedure eostab_adopt_groups, adopt_groups_3
   end interface

   ! The composition is x(species) for all points, or x(species, point), or with species_dim=2 x(point, species).
   interface eostab_evaluate_batch
      module procedure evaluate_one_composition, evaluate_varying
   end interface
   interface eostab_invert_batch
      module procedure invert_one_composition, invert_varying
   end interface

   ! abar and zbar are numbers for all points, or arrays.
   interface eostab_evaluate_average_batch
      module procedure evaluate_one_ion, evaluate_varying_ions
   end interface
   interface eostab_invert_average_batch
      module procedure invert_one_ion, invert_varying_ions
   end interface

   ! These take either size of integer, so a program with 8-byte integers can use a library built without them.
   interface eostab_message
      module procedure message_32, message_64
   end interface
   interface eostab_species_index
      module procedure species_index_32, species_index_64
   end interface

contains

   include 'eostab_tables.inc'
   include 'eostab_points.inc'
   include 'eostab_batches.inc'

end module eostab_procedures
