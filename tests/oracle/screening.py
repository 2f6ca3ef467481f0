"""The polarisation of the electrons by one species of ion, as F/(N_i kT)."""

from oracle.arithmetic import mp, ratio
from oracle.parameters import relativity

# a₁ to a₄ and q: the paper's table III.
CRYSTAL_FITS = {"bcc": (1.1866, 0.684, 17.9, 41.5, 0.205), "fcc": (1.1857, 0.663, 17.1, 40.0, 0.212)}


def liquid_screening(r_s, gamma_e, Z):
    """The paper's equation 19."""
    x, ln_Z = relativity(r_s), mp.log(Z)
    debye_hueckel = Z / mp.sqrt(3) * ((1 + Z) ** 1.5 - 1 - Z**1.5)
    thomas_fermi = ratio(18, 175) * (12 / mp.pi) ** ratio(2, 3) * Z ** ratio(7, 3)
    thomas_fermi *= 1 - Z ** -ratio(1, 3) + 0.2 / mp.sqrt(Z)
    a, b, nu = 1.11 * Z**0.475, 0.2 + 0.078 * ln_Z**2, 1.16 + 0.08 * ln_Z
    g1 = 1 + 0.78 / (21 + gamma_e * (Z / r_s) ** 3) * mp.sqrt(gamma_e / Z)
    g2 = 1 + (Z - 1) / 9 * (1 + 1 / (0.001 * Z * Z + 2 * gamma_e)) * r_s**3 / (1 + 6 * r_s**2)
    h1 = (1 + x * x / 5) / (1 + 0.18 * Z**-0.25 * x + (0.37 / mp.sqrt(Z) + 0.2) * x * x)
    h2 = 1 / mp.sqrt(1 + x * x)
    numerator = debye_hueckel * mp.sqrt(gamma_e) + thomas_fermi * a * gamma_e**nu * g1 * h1
    return -gamma_e * numerator / (1 + (b * mp.sqrt(gamma_e) + a * g2 * gamma_e**nu / r_s) * h2)


def solid_screening(r_s, gamma, eta, Z, variant, lattice):
    """The paper's equation 42. The variant "pc2010" has the Q(η) of eos17.f."""
    a1, a2, a3, a4, q = CRYSTAL_FITS[lattice]
    x, ln_Z, y = relativity(r_s), mp.log(Z), (q * eta) ** 2
    s = 1 / (1 + 0.01 * ln_Z**1.5 + 0.097 / Z**2)
    b1 = 1 - a1 * Z**-0.267 + 0.27 / Z
    b2 = 1 + 2.25 / Z ** ratio(1, 3) * (1 + a2 * Z**5 + 0.222 * Z**6) / (1 + 0.222 * Z**6)
    b3, b4 = a4 / (1 + ln_Z), 0.395 * ln_Z + 0.347 * Z**-1.5
    Q_squared = 1 + y if variant == "pc2000" else mp.log1p(mp.exp(y)) / mp.log(mp.e - (mp.e - 2) * mp.exp(-y))
    static = 0.00352 * Z ** ratio(2, 3) * b1 * mp.sqrt(1 + b2 / x**2)
    return -static * gamma * (1 + (b3 + a3 * x * x) / (1 + b4 * x * x) * (mp.sqrt(Q_squared) / gamma) ** s)
