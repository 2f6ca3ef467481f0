"""The mass-radius and cooling curves, against closed forms and textbook limits."""

import cooling
import mass_radius
import numpy as np
import pytest
import separation
from click.testing import CliRunner
from mass_radius import CARBON_OXYGEN, GRAVITY, SOLAR_MASS, build_star
from scipy import constants
from scipy.integrate import solve_ivp

import eostab

ALPHA, K, C = constants.fine_structure, constants.k * 1e7, constants.c * 1e2
M_E, M_U, HBAR = constants.m_e * 1e3, constants.m_u * 1e3, constants.hbar * 1e7
RHO_UNIT = 2 * M_U * (M_E * C / HBAR) ** 3 / (3 * np.pi**2)  # where p_F = m_e c, for Y_e = 1/2
Z, IONS = np.array([6, 8]), np.array([0.5 / 12, 0.5 / 16]) / M_U  # per gram
GAMMA_MELT = 175 * (1 + 11 / 48 / np.hypot(1, 22 / 48))  # ⟨Z²⟩/⟨Z⟩² = 49/48


def per_electron(values):
    return (IONS * values).sum() / (IONS * Z).sum()


def salpeter_pressure(x, interactions=True):
    """Cold electrons, with the Madelung, Thomas-Fermi and exchange terms; in m_e c² (m_e c/ħ)³."""
    g = np.sqrt(1 + x * x)
    ideal = (x * g * (2 * x * x - 3) + 3 * np.arcsinh(x)) / (24 * np.pi**2)
    cell = (4 / (9 * np.pi)) ** (1 / 3)
    madelung = -ALPHA * per_electron(Z ** (5 / 3)) * cell * x**4 / (10 * np.pi**2)
    thomas_fermi = -(ALPHA**2) * per_electron(Z ** (7 / 3)) * 162 / 175 * cell**2 * x**5 / (9 * np.pi**2 * g)
    B = x * g - np.arcsinh(x)
    exchange = ALPHA / (4 * np.pi**3) * (2 * B * x**3 / g - 1.5 * B**2 - x**4 / 3)
    return ideal + interactions * (madelung + thomas_fermi + exchange)


def salpeter_star(central_rho, interactions=True):
    """Mass and radius, by an integration in radius down to about 50 g/cm³."""

    def slopes(r, y):
        x, m = max(y[0], 0.02), y[1] * SOLAR_MASS
        stiffness = salpeter_pressure(x + 1e-20j, interactions).imag * 1e20 * M_E * C**2 * (M_E * C / HBAR) ** 3
        rho = RHO_UNIT * x**3
        return [-GRAVITY * m * rho / r**2 / stiffness, 4 * np.pi * r**2 * rho / SOLAR_MASS]

    def surface(r, y):
        return y[0] - 0.03

    surface.terminal = True
    star = solve_ivp(slopes, (1.0, 1e10), [np.cbrt(central_rho / RHO_UNIT), 0], events=surface, rtol=1e-8, atol=1e-12)
    return star.y[1, -1] * SOLAR_MASS, star.t[-1]


@pytest.fixture(scope="module")
def table(shipped_table):
    return mass_radius.open_carbon_oxygen(shipped_table("white_dwarf"))


@pytest.mark.parametrize("central_rho", [1e6, 1e8, 1e10])
def test_stars_match_salpeters_equation_of_state(table, central_rho):
    star = build_star(table, central_rho)
    mass, radius = salpeter_star(central_rho)
    # Salpeter's pressure has no zero-point motion or heat, which are about 0.1% of it. The interactions lower the mass
    # by 3% or more. The example's outer layer is an ideal polytrope, and makes up a few per cent of the radius.
    assert star.mass == pytest.approx(mass, rel=5e-3)
    assert star.radius == pytest.approx(radius, rel=2e-2)
    assert star.mass < 0.985 * salpeter_star(central_rho, interactions=False)[0]


def test_the_mass_tends_to_chandrasekhars(table):
    # 2.01824 is the mass of the Lane-Emden sphere of index 3.
    ideal = 2.01824 * np.sqrt(3 * np.pi) / 2 * (HBAR * C / GRAVITY) ** 1.5 / (2 * M_U) ** 2
    assert mass_radius.CHANDRASEKHAR_MASS == pytest.approx(ideal, rel=1e-4)
    rho = np.array([1e9, 3e9, 1e10])
    masses = [build_star(table, value).mass for value in rho]
    limit = np.polyfit(rho ** (-2 / 3), masses, 2)[-1]
    assert masses[0] < masses[1] < masses[2] < limit < ideal
    # A tenth of the 3% by which the interactions lower the limit.
    assert limit == pytest.approx(ideal * (salpeter_pressure(1e6) / salpeter_pressure(1e6, False)) ** 1.5, rel=3e-3)


@pytest.fixture(scope="module")
def star(table):
    return build_star(table, 3e8, shells=1000)


def mass_mean(star, values):
    return np.trapezoid(values, star.enclosed_mass) / star.enclosed_mass[-1]


def test_freezing_gives_about_three_quarters_of_kT_for_each_ion(table, star):
    radius = np.cbrt(3 * 2 * M_U / (4 * np.pi * star.rho))
    melting = ALPHA * HBAR * C / (GAMMA_MELT * K * radius) * (IONS * Z ** (5 / 3)).sum() / IONS.sum()
    curve = cooling.cool(table, star, np.geomspace(3e7, 5e5, 121))
    latent = curve.heat - curve.sensible_heat
    # 0.75 is for one classical species on a rigid background, so it is only a rough guide to this star.
    assert latent.sum() == pytest.approx(0.75 * K * IONS.sum() * mass_mean(star, melting), rel=0.25)
    solid, molten = table.model.evaluate(star.rho, np.outer([1 - 1e-6, 1 + 1e-6], melting), CARBON_OXYGEN).energy
    assert latent.sum() == pytest.approx(mass_mean(star, molten - solid), rel=1e-3)  # a table's accuracy

    liquid = curve.edges[1:] > melting[0]
    assert not curve.solid_fraction[liquid].any()
    assert (curve.solid_fraction[~liquid] > 0).all()
    assert curve.ages(curve.heat)[-1] > curve.ages(curve.sensible_heat)[-1] + 0.5


def test_a_solver_on_the_heat_capacity_needs_the_band_to_get_the_age(table, star):
    edges = np.geomspace(3e7, 3e6, 201)
    curve = cooling.cool(table, star, edges)
    band, sharp = (cooling.integrate_ages(one, star, edges)[-1] for one in (cooling.with_melting_band(table), table))
    # A band of 0.02 shifts the latent heat's weight T^-3.5 by 4e-4, and the solver is asked for 1e-4 a step.
    assert band == pytest.approx(curve.ages(curve.heat)[-1], rel=1e-3)
    assert sharp == pytest.approx(curve.ages(curve.sensible_heat)[-1], rel=3e-3)
    assert sharp < 0.9 * band


def test_the_cold_star_has_the_heat_of_phonons_and_degenerate_electrons(table, star):
    curve = cooling.cool(table, star, np.array([1.01e5, 1e5]))
    [T], x = curve.T, np.cbrt(star.rho / RHO_UNIT)
    plasma_temperature = HBAR / K * np.sqrt(np.pi * ALPHA * HBAR * C * star.rho) / M_U  # Z/A = 1/2 for both ions
    # The T³ law of the bcc Coulomb crystal. The thin outer layers are not yet that cold, so it is capped.
    phonons = IONS.sum() * np.minimum(2511.3 * (T / plasma_temperature) ** 3, 1)
    electrons = (IONS * Z).sum() * np.pi**2 * K * T / (M_E * C**2) * np.sqrt(1 + x * x) / x**2
    capacity = curve.heat[0] / 1e3
    # Screening and anharmonicity each change the phonons' heat by up to a tenth.
    assert capacity == pytest.approx(K * mass_mean(star, phonons + electrons), rel=0.2)
    assert capacity < 0.001 * 3 * K * IONS.sum()


def test_ages_follow_mestel_until_debye_cooling_sets_in(table, star):
    curve = cooling.cool(table, star, np.geomspace(1e8, 1e6, 81))
    ages = {name: curve.ages(heat) for name, heat in curve.curves().items()}
    mestel = 0.4 * 3 * K * IONS.sum() / cooling.MESTEL * (curve.edges[1:] ** -2.5 - 1e8**-2.5) / (1e9 * constants.year)
    # The midpoint rule errs by about (2.5 h)²/12, which is 2e-3 for steps of h = 0.06 in ln T.
    np.testing.assert_allclose(ages["classical_crystal"], mestel, rtol=1e-2)
    # A strongly coupled liquid has between 2.25 k and 3 k an ion.
    np.testing.assert_allclose(ages["full"][curve.T > 2e7], mestel[curve.T > 2e7], rtol=0.25)
    assert ages["full"][-1] < mestel[-1] / 4


@pytest.fixture(scope="module")
def separated(table):
    """Cold enough to freeze all but 1e-4 of the mass."""
    return separation.separate(build_star(table, 3e8, shells=150), np.geomspace(3e7, 1e6, 41))


def test_oxygen_settles_inwards_and_none_is_lost(separated):
    shells = separated.shells
    assert shells.mass @ shells.oxygen == pytest.approx(0.5, rel=1e-12)
    assert (np.diff(shells.oxygen) < 0).all()
    assert (np.diff(shells.freezing) < 0).all()
    # The example interpolates between diagrams, in steps of 0.02 in X and a factor of 3 in density.
    diagram = eostab.theory.phase_diagram("c12", "o16", 3e8)
    assert shells.oxygen[0] == pytest.approx(diagram.solid(0.5), abs=1e-3)
    assert shells.freezing[0] == pytest.approx(diagram.temperature(0.5), rel=2e-3)
    assert diagram.azeotropes[0].X < separated.liquid_oxygen[-1] < 0.4
    assert not separated.separation_heat[separated.solid_fraction[1:] == 0].any()
    assert (separated.separation_heat[separated.solid_fraction[1:] > 0] > 0).all()


def cold_star_energy(mass, oxygen, rho):
    """Internal and gravitational energy per gram of a crystal star of 1.25 solar masses, relaxed to its minimum.

    Each of the shells keeps its mass and composition. This shares only the equation of state with the example.
    """
    dm = mass * 1.25 * SOLAR_MASS
    inside, face_mass = np.cumsum(dm), (dm + np.append(dm[1:], 0)) / 2
    r = np.cbrt(np.cumsum(dm / rho) * 3 / (4 * np.pi))
    for _ in range(8):
        volume = np.diff(4 / 3 * np.pi * r**3, prepend=0)
        state = separation.CRYSTAL.evaluate(dm / volume, 1e5, separation.binary(oxygen))
        area, weight = 4 * np.pi * r**2, GRAVITY * inside * face_mass / r**2
        push, stiffness = -np.diff(state.pressure, append=0), state.rho * state.dP_drho / volume
        energy = dm @ state.energy - weight @ r
        hessian = np.diag(area**2 * (stiffness + np.append(stiffness[1:], 0)) - 2 * (area * push + weight) / r)
        hessian -= sum(np.diag(area[:-1] * area[1:] * stiffness[1:], side) for side in (-1, 1))
        r = r + np.linalg.solve(hessian, area * push - weight)
    return energy / dm.sum(), state.rho


def test_the_heat_of_separation_is_the_fall_in_the_whole_stars_energy(separated):
    """The example keeps the densities fixed. Here the star is free to contract, and gravity is counted."""
    shells = separated.shells
    mixed, rho = cold_star_energy(shells.mass, 0.5, shells.rho)
    settled, _ = cold_star_energy(shells.mass, shells.oxygen, rho)
    # The example's star is at its melting point, where its ions' thermal energy is 3 kT against a Coulomb energy of
    # 180 kT. So 2% is to be expected.
    assert separated.separation_heat.sum() == pytest.approx(mixed - settled, rel=0.04)


def test_the_steps_add_up_to_the_change_in_energy(table, separated):
    shells = separated.shells
    start = table.evaluate(shells.rho, 3e7).energy
    end = separation.CRYSTAL.evaluate(shells.rho, 1e6, separation.binary(shells.oxygen)).energy
    # The table's 1e-7 of an energy that is about 1000 times the heat. The little that is still liquid matters less.
    assert separated.heat.sum() == pytest.approx(shells.mass @ (start - end), rel=1e-3)


@pytest.mark.parametrize(("example", "arguments"), [(mass_radius, ["--stars", "3"]), (cooling, [])])
def test_the_scripts_print_and_draw(shipped_table, tmp_path, example, arguments):
    plot = tmp_path / "curve.png"
    result = CliRunner().invoke(example.main, [str(shipped_table("white_dwarf")), "--plot", str(plot), *arguments])
    assert result.exit_code == 0
    assert np.isfinite(np.loadtxt(result.output.splitlines(), delimiter=",", skiprows=1)).all()
    assert plot.read_bytes().startswith(b"\x89PNG")

    result = CliRunner().invoke(example.main, [str(tmp_path / "none.nc")], catch_exceptions=False)
    assert result.exit_code == 1
    assert "does not exist" in result.stderr
