"""One species of ion in the liquid, on a rigid background, as F/(N_i kT)."""

from oracle.arithmetic import mp


def ideal_ions(gamma, eta):
    """The Boltzmann gas without spin, ln(nλ³) − 1, written in Γ and η = T_p/T."""
    return 3 * mp.log(eta) - 1.5 * mp.log(gamma) - 1 - mp.log(6 / mp.pi) / 2


def classical_liquid(gamma):
    """The paper's equation 16, with the second row of its table I."""
    A1, A2, B1, B2, B3, B4 = -0.907347, mp.mpf(0.62849), 4.5e-3, 170.0, -8.4e-5, 3.7e-3
    A3 = -mp.sqrt(3) / 2 - A1 / mp.sqrt(A2)
    return (
        A1 * (mp.sqrt(gamma * (A2 + gamma)) - A2 * mp.log(mp.sqrt(gamma / A2) + mp.sqrt(1 + gamma / A2)))
        + 2 * A3 * (mp.sqrt(gamma) - mp.atan(mp.sqrt(gamma)))
        + B1 * (gamma - B2 * mp.log1p(gamma / B2))
        + B3 / 2 * mp.log1p(gamma**2 / B4)
    )


def quantum_bc2022(eta, R_S):
    """Baiko & Chugunov (2022): Σ ln[sinh(Cη/2)/(Cη/2)] over three modes."""
    C1, C2 = 0.351 * R_S / (90 + R_S), mp.mpf(0.294)
    halves = (C * eta / 2 for C in (C1, C2, mp.sqrt(1 - C1**2 - C2**2)))
    return sum(mp.log(mp.sinh(half) / half) for half in halves)


QUANTUM_LIQUID = {
    "none": lambda eta, R_S: 0,
    "wigner_kirkwood": lambda eta, R_S: eta**2 / 24,  # the first term of the expansion in ħ
    "bc2022": quantum_bc2022,
}
