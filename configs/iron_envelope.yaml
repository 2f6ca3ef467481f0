# The iron envelope of a neutron star: ocean and outer crust.

output: tables/iron_envelope.nc

grid:                              # base-10 logarithms of density in g/cm^3 and temperature in K
  log_rho: {min: 5, max: 10, points_per_decade: 20}     # cold iron is ionised by pressure above about 4e4 g/cm^3
  log_T: {min: 5, max: 10, points_per_decade: 20}

composition: {fe56: 1}             # one composition, so the cube has two dimensions and lookups need not name it

physics:
  preset: eostab2026
  lattice: bcc                     # or fcc
  gamma_melt: 175                  # one species is solid at and above this Coulomb coupling

cube:                              # more variables for xarray; lookups do not use them
  shares: true                     # each term's part of F, e, P, s and c_V
  plasma_parameters: true          # r_s, x_r, theta and Tp_over_T

interpolation: biquintic
