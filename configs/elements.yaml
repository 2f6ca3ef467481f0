# Any mixture of the elements from H to Zn, and lookups by mean mass and charge.

output: tables/elements.nc

grid:                              # base-10 logarithms of density in g/cm^3 and temperature in K
  log_rho: {min: -10, max: 11, points_per_decade: 20}
  log_T: {min: 3, max: 11, points_per_decade: 20}

composition:
  species: elements                # free neutrons, and the commonest isotope of each element

physics:
  preset: eostab2026               # the other presets reproduce papers
  stabilize: true                  # keeps P, c_V and dP/drho positive where real matter would be atoms

interpolation: biquintic

cube:                              # each pure species at the nodes, for xarray; lookups do not use it
  points_per_decade: 4
