# Nuclear statistical equilibrium over Y_e, for the ashes of type Ia supernovae and for collapsing cores.
# Building it needs pynucastro (pip install 'eostab[nse]'), and takes a few minutes.

output: tables/nse.nc

grid:                              # base-10 logarithms of density in g/cm^3 and temperature in K
  log_rho: {min: 5, max: 11, points: 81}
  log_T: {min: 9.46, max: 10.48, points: 61}   # nuclei break up within 2% in T, so keep this fine

composition:
  equilibrium: nse                 # 338 nuclides up to selenium; or a list, such as [neut, h1, he4, fe54, ni56]
  ye: {min: 0.4, max: 0.55, points: 61}

physics:
  preset: eostab2026

interpolation: biquintic

cube:                              # values at the nodes, for xarray; lookups do not use them
  every: 2                         # add `mass_fractions: true` for every nuclide, or `species: [ni56]` for some
