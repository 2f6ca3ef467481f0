# The first eostab with format 3 built version_3_axis.nc from this config. Never build that file again: it stands for
# the tables that users have.
grid:
  log_rho: {min: 6, max: 6.5, points: 3}
  log_T: {min: 6.1, max: 6.7, points: 5}
composition:
  axes: {c12: {min: 0.3, max: 0.7, points: 5}}
  balance: o16
physics: {preset: eostab2026, melting_width: 0.05, masses: atomic}
interpolation: biquintic
cube: {every: 2, quantities: [pressure, energy, entropy, cv]}
