"""What freezes in Monte Carlo simulations: values of MESA's fits, which it attributes to Blouin and others (2021)."""

import numpy as np

# The heavier species' mass fraction in the liquid, and how much greater it is in the first crystal.
LIQUIDS = np.array([0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9])
GAINS = {
    ("c12", "o16"): np.array([0.024, 0.061, 0.094, 0.115, 0.115, 0.091, 0.047]),
    ("o16", "ne20"): np.array([0.030, 0.052, 0.071, 0.081, 0.079, 0.064, 0.036]),
}

# Carbon, oxygen and 2% of ne22, by the fits in a public version of MESA's phase_separation.f90 that has distillation.
NEON = 0.02
OXYGEN = np.array([0.3, 0.4, 0.5, 0.6, 0.7, 0.8])
CRYSTAL_OXYGEN = np.array([0.339, 0.474, 0.605, 0.722, 0.816, 0.885])
CRYSTAL_NEON = np.array([0.0115, 0.0128, 0.0141, 0.0156, 0.0172, 0.0191])
# The least mass fraction of ne22 in the liquid at which the crystal floats.
NEON_TO_FLOAT = np.array([0.003, 0.006, 0.012, 0.021, 0.032, 0.043])
