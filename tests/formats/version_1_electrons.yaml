# eostab 1.1.0 built version_1_electrons.nc from this config: format version 1 with the group `electrons`. Never
# build that file again.
grid:
  log_rho: {min: 4.2, max: 4.6, points: 5}
  log_T: {min: 5.8, max: 6.2, points: 5}
composition:
  axes:
    c12: {min: 0, max: 1, points: 4}
  balance: o16
interpolation: biquintic
