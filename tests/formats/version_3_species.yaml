# The first eostab with format 3 built version_3_species.nc from this config. Never build that file again: it stands for
# the tables that users have.
grid:
  log_rho: {min: 6.15, max: 6.3, points: 4}
  log_T: {min: 6.25, max: 6.55, points: 7}
composition:
  species: [c12, o16]
physics: {preset: eostab2026, melting_width: 0.05, masses: atomic}
interpolation: biquintic
cube: {every: 3, quantities: [pressure, energy, entropy, cv]}
