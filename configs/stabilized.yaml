# A wide table for hydro codes, thermodynamically stable in every corner.

output: tables/stabilized.nc

grid:                              # base-10 logarithms of density in g/cm^3 and temperature in K
  log_rho: {min: -10, max: 11, points_per_decade: 20}
  log_T: {min: 3, max: 11, points_per_decade: 20}

composition: {c12: 0.5, o16: 0.5}

physics:
  preset: eostab2026
  # Keeps P, c_V and dP/drho positive where real matter would be atoms. It is a numerical guard and no model of
  # them; the points that it changes are flagged.
  stabilize: true

interpolation: biquintic           # the order for which stability between the nodes is tested
