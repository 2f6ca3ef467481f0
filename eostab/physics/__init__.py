"""The terms of the free energy, and `Model`, which sums them. Nothing here knows of grids or files."""
