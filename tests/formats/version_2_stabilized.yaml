# eostab 1.1.0 built version_2_stabilized.nc from this config, and looked up its rows of version_2_guard.csv. Never make
# either file again: they stand for the stabilised tables that users already have.
grid:
  log_rho: {min: 0, max: 5, points: 11}
  log_T: {min: 3.5, max: 6.5, points: 7}
composition:
  species: [h1, c12, fe56]
physics: {preset: pc2022, stabilize: true}
interpolation: biquintic
cube: {every: 2, quantities: [pressure]}
