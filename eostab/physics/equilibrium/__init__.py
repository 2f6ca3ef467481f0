"""Nuclear statistical equilibrium: the composition that minimises the free energy at given ρ, T and Y_e."""
