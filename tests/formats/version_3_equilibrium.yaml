# The first eostab with format 3 built version_3_equilibrium.nc from this config. Never build that file again: it stands
# for the tables that users have. version_3_equilibrium.csv has states from the Model of that time, between the nodes.
grid:
  log_rho: {min: 7, max: 7.15, points: 3}
  log_T: {min: 9.69, max: 9.75, points: 5}
composition:
  equilibrium: [neut, h1, he4, fe54, ni56]
  ye: {min: 0.486, max: 0.496, points: 5}
physics: {preset: eostab2026}
interpolation: biquintic
cube: {every: 2, quantities: [pressure, energy, entropy, cv]}
