"""Constants of the bcc and fcc Coulomb crystals. docs/background/physics.md has the bibliography."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Lattice:
    # Madelung constant and phonon moments ⟨(ω/ω_p)ⁿ⟩: Potekhin & Chabrier (2000), Table II.
    madelung: float
    mu_1: float
    mu_minus_1: float
    mu_minus_2: float
    # The harmonic fit of Baiko, Potekhin & Yakovlev (2001); the polynomials map power to coefficient.
    harmonic_alpha: tuple[float, float, float]
    harmonic_a: dict[float, float]
    harmonic_b: dict[float, float]
    # The screening fit: Potekhin & Chabrier (2000), Eq. (42) and Table III.
    screening_a: tuple[float, float, float, float]
    screening_q: float


LATTICES = {
    "bcc": Lattice(
        madelung=0.895929255682,
        mu_1=0.5113875,
        mu_minus_1=2.79855,
        mu_minus_2=12.973,
        harmonic_alpha=(0.265764, 0.334547, 0.932446),
        harmonic_a={0: 1, 1: 0.1839, 2: 0.593586, 3: 5.4814e-3, 4: 5.01813e-4, 6: 3.9247e-7, 8: 5.8356e-11},
        harmonic_b={
            0: 261.66,
            2: 7.07997,
            4: 0.0409484,
            5: 3.97355e-4,
            6: 5.11148e-5,
            7: 2.19749e-6,
            9: 0.004757014 * 3.9247e-7,
            11: 0.0047770935 * 5.8356e-11,
        },
        screening_a=(1.1866, 0.684, 17.9, 41.5),
        screening_q=0.205,
    ),
    "fcc": Lattice(
        madelung=0.895873615195,
        mu_1=0.5131940,
        mu_minus_1=2.71982,
        mu_minus_2=12.143,
        harmonic_alpha=(0.257591, 0.365284, 0.9167070),
        harmonic_a={0: 1, 2: 0.532535, 4: 3.76545e-4, 6: 2.63013e-7, 8: 6.6318e-11},
        harmonic_b={
            0: 303.20,
            2: 7.7255,
            4: 0.0439597,
            5: 1.14295e-4,
            6: 5.63434e-5,
            7: 1.36488e-6,
            9: 0.00492387 * 2.63013e-7,
            11: 0.00437506 * 6.6318e-11,
        },
        screening_a=(1.1857, 0.663, 17.1, 40.0),
        screening_q=0.212,
    ),
}
