# A carbon/oxygen white dwarf with neon-22: two composition axes.

output: tables/carbon_oxygen_neon.nc

grid:                              # base-10 logarithms of density in g/cm^3 and temperature in K
  log_rho: {min: 5, max: 10, points_per_decade: 20}
  log_T: {min: 5, max: 9, points_per_decade: 20}

composition:
  axes:                            # every pair of values is a node, so the greatest must sum to 1 or less
    c12: {min: 0.1, max: 0.9, points: 9}
    ne22: [0, 0.02, 0.04, 0.06]    # four nodes or more give cubic weights between them
  balance: o16

physics: {preset: eostab2026}

interpolation: biquintic
