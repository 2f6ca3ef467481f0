"""One species of ion in the crystal, on a rigid background, as F/(N_i kT)."""

from typing import NamedTuple

from oracle.arithmetic import mp, ratio


class Lattice(NamedTuple):
    """The first two are from the paper's table II, and the rest from Baiko, Potekhin & Yakovlev (2001)."""

    madelung: float
    mu_1: float  # the mean phonon frequency over ω_p
    modes: tuple
    numerator: dict  # {power of η: coefficient}
    denominator: dict


# fmt: off
LATTICES = {
    "bcc": Lattice(
        0.895929255682, 0.5113875, (0.265764, 0.334547, 0.932446),
        {0: 1, 1: 0.1839, 2: 0.593586, 3: 5.4814e-3, 4: 5.01813e-4, 6: 3.9247e-7, 8: 5.8356e-11},
        {0: 261.66, 2: 7.07997, 4: 0.0409484, 5: 3.97355e-4, 6: 5.11148e-5, 7: 2.19749e-6,
         9: 3.9247e-7 * 0.004757014, 11: 5.8356e-11 * 0.0047770935},
    ),
    "fcc": Lattice(
        0.895873615195, 0.5131940, (0.257591, 0.365284, 0.9167070),
        {0: 1, 2: 0.532535, 4: 3.76545e-4, 6: 2.63013e-7, 8: 6.6318e-11},
        {0: 303.20, 2: 7.7255, 4: 0.0439597, 5: 1.14295e-4, 6: 5.63434e-5, 7: 1.36488e-6,
         9: 2.63013e-7 * 0.00492387, 11: 6.6318e-11 * 0.00437506},
    ),
}
# fmt: on

# Coefficients of Baiko & Chugunov (2022).
Q1 = -mp.mpf(0.62) / 6
K1 = -(Q1 + 0.06) / 0.2
K2 = (mp.mpf(1.12) / 248) ** ratio(4, 3)


def harmonic(gamma, eta, lattice):
    """The static lattice, the zero-point motion, and the thermal phonons of Baiko, Potekhin & Yakovlev (2001)."""
    fit = LATTICES[lattice]

    def polynomial(coefficients):
        return sum(value * eta**power for power, value in coefficients.items())

    modes = sum(mp.log(-mp.expm1(-alpha * eta)) for alpha in fit.modes)
    thermal = modes - polynomial(fit.numerator) / polynomial(fit.denominator)
    return -fit.madelung * gamma + 1.5 * fit.mu_1 * eta + thermal


def anharmonic_classical(gamma, eta):
    """Farouki & Hamaguchi (1993)."""
    return -(10.9 / gamma + 247 / (2 * gamma**2) + 1.765e5 / (3 * gamma**3))


def anharmonic_pc2010(gamma, eta):
    """The same, joined to the ground state's anharmonic energy, as in eos17.f."""
    return anharmonic_classical(gamma, eta) * mp.exp(-0.12 / 10.9 * eta**2) - 0.12 * eta**2 / gamma


def anharmonic_bc2022(gamma, eta):
    """Baiko & Chugunov (2022)."""
    return (
        (-10 / (1 + 0.006 * eta**2) - 0.2 / (1 + K1 * eta**2) + Q1 * eta**2) / gamma
        - 124 * (1 + K2 * eta**4) ** 0.75 / gamma**2
        + (2.35 * eta**4 - 2.03e5 / 3) / gamma**3
    )


def anharmonic_bounded(gamma, eta):
    """eostab's own: bc2022, with its thermal part growing only as a logarithm at small Γ."""
    y = eta / gamma
    cold = gamma * (Q1 * y**2 - 124 * K2**0.75 * y**3 + 2.35 * y**4)
    return cold + 2 * mp.asinh((anharmonic_bc2022(gamma, eta) - cold) / 2)


ANHARMONIC = {
    "classical": anharmonic_classical,
    "pc2010": anharmonic_pc2010,
    "bc2022": anharmonic_bc2022,
    "bc2022_bounded": anharmonic_bounded,
}
