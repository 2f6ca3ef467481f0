# eostab 1.1.0 built version_2.nc from this config. Never build that file again: it stands for the species tables that
# users already have.
grid:
  log_rho: {min: 6, max: 6.5, points: 3}
  log_T: {min: 6.2, max: 6.8, points: 5}
composition:
  species: [h1, c12, neut, o16, prot]
physics: {preset: extended}
interpolation: biquintic
cube: {every: 2, quantities: [pressure, energy, entropy, cv]}
