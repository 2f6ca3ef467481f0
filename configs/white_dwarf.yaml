# The interior of a carbon/oxygen white dwarf, liquid and crystal.

output: tables/white_dwarf.nc      # .nc, .h5 or .hdf5, from the working directory; -o overrides it

grid:                              # base-10 logarithms of density in g/cm^3 and temperature in K
  log_rho: {min: 4, max: 10, points_per_decade: 20}     # or points: N, or tolerance: 1e-6
  log_T: {min: 4, max: 10, points_per_decade: 20}

composition:
  axes:                            # up to three mass fractions that vary: a range, or a list of values
    c12: {min: 0, max: 1, points: 21}
  fixed: {}                        # mass fractions that do not, such as {ne22: 0.02}
  balance: o16                     # takes what is left

physics: {preset: eostab2026}      # the other presets reproduce papers

interpolation: biquintic           # the order of a lookup that names none; the file serves bicubic too
