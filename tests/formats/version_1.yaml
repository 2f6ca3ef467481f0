# eostab 1.0.0 built version_1.nc from this config. Never build that file again: it stands for the tables that users
# already have. A new format version gets a new pair of files.
grid:
  log_rho: {min: 4.2, max: 4.6, points: 5}
  log_T: {min: 5.8, max: 6.2, points: 5}
composition:
  axes:
    c12: {min: 0, max: 1, points: 4}
  balance: o16
interpolation: biquintic
