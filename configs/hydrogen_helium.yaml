# Hot hydrogen/helium plasma, from thin gas with pairs to degenerate matter.

output: tables/hydrogen_helium.nc

grid:                              # base-10 logarithms of density in g/cm^3 and temperature in K
  log_rho: {min: -8, max: 6, points_per_decade: 20}
  log_T: {min: 6, max: 11, points_per_decade: 20}       # the model has no atoms, so it starts where both are ionised

composition:
  axes:
    h1: {min: 0, max: 1, points: 11}
  balance: he4

physics: {preset: eostab2026}

interpolation: biquintic
