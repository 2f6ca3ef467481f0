"""Physical constants: CODATA 2018, in cgs."""

from oracle.arithmetic import mp

LIGHT_SPEED = mp.mpf("2.99792458e10")
HBAR = mp.mpf("6.62607015e-27") / (2 * mp.pi)
BOLTZMANN = mp.mpf("1.380649e-16")
ELECTRON_MASS = mp.mpf("9.1093837015e-28")
ATOMIC_MASS = mp.mpf("1.66053906660e-24")
FINE_STRUCTURE = mp.mpf("7.2973525693e-3")

CHARGE_SQUARED = FINE_STRUCTURE * HBAR * LIGHT_SPEED
BOHR_RADIUS = HBAR**2 / (ELECTRON_MASS * CHARGE_SQUARED)
