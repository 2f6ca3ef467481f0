! The equation of state of fully ionised plasma, looked up in a table: all of eostab.h, for Fortran.
!
! The names and meanings are those of eostab.h, except that indices count from 1, arrays carry their sizes, and what C
! lets be NULL or zero is optional and comes last. An array of the wrong size gives EOSTAB_BAD_ARGUMENT.
module eostab
   use eostab_constants
   use eostab_binding, only: eostab_table, eostab_state, eostab_columns, eostab_data, eostab_electron_data, &
                             eostab_ion_data, eostab_data_3, eostab_nuclei
   use eostab_procedures, only: &
      eostab_message, eostab_create, eostab_adopt, eostab_create_groups, eostab_adopt_groups, &
      eostab_fix_composition, eostab_free, eostab_block_size, eostab_pack, eostab_unpack, &
      eostab_set_interpolation, eostab_set_policy, eostab_limit_instructions, &
      eostab_get_interpolation, eostab_get_policy, eostab_get_instructions, &
      eostab_serves_any_mixture, eostab_has_electrons, &
      eostab_species_count, eostab_species_index, eostab_species, eostab_limits, eostab_melting_temperature, &
      eostab_evaluate, eostab_evaluate_batch, eostab_invert, eostab_invert_batch, &
      eostab_composition_derivatives, eostab_composition_derivatives_batch, &
      eostab_evaluate_average, eostab_evaluate_average_batch, eostab_invert_average, eostab_invert_average_batch, &
      eostab_melting_temperature_average, eostab_equilibrium
   implicit none
end module eostab
