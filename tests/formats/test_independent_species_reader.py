"""A reader of format version 2, written from docs/reference/file-format.md with h5py and numpy alone."""

import zlib
from pathlib import Path

import h5py
import numpy as np
import pytest
from building import build
from formats.format_basics import (
    ATOMIC_MASS,
    BOLTZMANN,
    IMAGINARY_STEP,
    PLANCK,
    band,
    cell_of,
    coulomb_temperature,
    melting_coupling,
)
from numpy.polynomial import Polynomial
from support import reference_rows

import eostab

GAS_CONSTANT = BOLTZMANN / ATOMIC_MASS
GROUPS = {
    "runtime": "charge mass_number limits gamma_melt default_order ln_rho_ye ln_T background_ln_T background eta "
    "melting_rise melting_width mass",
    "electrons": "photon_constant cold thermal leptons",
    "ions": "mixing_correction stabilize quantum_limit anharmonic_cubic cold_ln_rho_ye ln_rho_ye liquid_ln_T "
    "solid_ln_T cold liquid solid guard",
}


class Reader:
    def __init__(self, path):
        with h5py.File(path) as file:
            assert file.attrs["format_version"] == 3
            self.names = file["runtime"].attrs["species"].decode().split()
            for group, names in GROUPS.items():
                data = {name: file[group][name][()] for name in names.split()}
                content = b"".join(values.tobytes() for values in data.values())
                assert zlib.crc32(content) == file[group].attrs["checksum"]
                setattr(self, group, data)
        assert not self.ions["stabilize"]
        self.species = list(zip(self.runtime["charge"].tolist(), self.runtime["mass_number"].tolist(), strict=True))
        self.nuclides = [nuclide for nuclide in dict.fromkeys(self.species) if nuclide[0] > 0]
        widest = max(np.diff(self.runtime[axis]).max() for axis in ("ln_rho_ye", "ln_T"))
        self.steps = 2 if widest <= 0.145 else 1

    def curve(self, values, nodes, x):
        ends, along = weights(nodes, x, self.steps)
        return np.einsum("i...m,im->...", values[ends], along)

    def surface(self, values, r_nodes, t_nodes, r, t):
        (rows, in_r), (columns, in_t) = weights(r_nodes, r, self.steps), weights(t_nodes, t, self.steps)
        return np.einsum("ij...mn,im,jn->...", values[rows, columns], in_r, in_t)

    def free_energy(self, rho, T, composition):
        runtime, electrons, ions = self.runtime, self.electrons, self.ions
        moles = dict.fromkeys([*self.nuclides, (0, 1)], 0.0)
        masses = dict(zip(self.species, runtime["mass"], strict=True))
        for name, nuclide in zip(self.names, self.species, strict=True):
            moles[nuclide] += composition.get(name, 0) / masses[nuclide]
        *Y, neutrons = moles.values()
        Z, Y = np.array([charge for charge, _ in self.nuclides]), np.array(Y)
        ye = Z @ Y
        r, t = np.log(rho * ye), np.log(T)

        F = ye * self.curve(electrons["cold"], runtime["ln_rho_ye"], r)
        F += ye * T * self.surface(electrons["thermal"], runtime["ln_rho_ye"], runtime["ln_T"], r, t)
        F -= T**4 * self.curve(runtime["background"], runtime["background_ln_T"], t) / rho
        F += GAS_CONSTANT * T * sum(y * np.log(z * y / ye) for z, y in zip(Z, Y, strict=True) if y)
        if neutrons:
            wavelength = PLANCK / np.sqrt(2 * np.pi * masses[0, 1] * ATOMIC_MASS * BOLTZMANN * T)
            F += GAS_CONSTANT * T * neutrons * (np.log(rho * neutrons / ATOMIC_MASS * wavelength**3) - 1)

        def liquid(T):
            thermal = Y @ self.surface(ions["liquid"], ions["ln_rho_ye"], ions["liquid_ln_T"], r, np.log(T))
            if ions["mixing_correction"]:
                thermal += GAS_CONSTANT * Y.sum() * mixing_correction(Z, Y / Y.sum(), coulomb_temperature(rho * ye) / T)
            return Y @ self.curve(ions["cold"], ions["cold_ln_rho_ye"], r) + T * thermal

        def crystal(T):
            return T * (Y @ self.surface(ions["solid"][0], ions["ln_rho_ye"], ions["solid_ln_T"], r, np.log(T)))

        melting = coulomb_temperature(rho * ye) * (Z ** (5 / 3) @ Y) / Y.sum() / melting_coupling(runtime, Z, Y)
        if share := band(runtime, T, melting):
            hotter, colder = (liquid(melting * f) - crystal(melting * f) for f in (1 + 1e-4, 1 - 1e-4))
            F += share * (hotter - colder) / 2e-4
        return F + (liquid(melting) + crystal(T) - crystal(melting) if T.real <= melting.real else liquid(T))

    def state(self, rho, T, composition, species):
        def slope(F):
            return F.imag / IMAGINARY_STEP.imag

        F = self.free_energy(rho, T * (1 + IMAGINARY_STEP), composition)
        moved = composition | {species: composition[species] + IMAGINARY_STEP}
        return {
            "pressure": rho * slope(self.free_energy(rho * (1 + IMAGINARY_STEP), T, composition)),
            "energy": F.real - slope(F),
            "entropy": -slope(F) / T,
            "dF_dX": slope(self.free_energy(rho, T, moved)),
        }


def weights(nodes, x, steps):
    """The nodes of the polynomial at x, and the weights [node, derivative stored] that give its value.

    A polynomial spans `steps` steps, or what is left at the end. It meets f, f' and f" at its ends, and f and
    f' between them.
    """
    first = cell_of(nodes, x) // steps * steps
    knots = nodes[first : first + steps + 1]
    met = [(k, d) for k in range(len(knots)) for d in range(3 if k in (0, len(knots) - 1) else 2)]
    half = (knots[-1] - knots[0]) / 2
    powers = [Polynomial.basis(power) for power in range(len(met))]
    conditions = [[power.deriv(d)((knots[k] - knots[0]) / half - 1) for k, d in met] for power in powers]
    solved = np.linalg.solve(conditions, [power((x - knots[0]) / half - 1) for power in powers])
    result = np.zeros((len(knots), 3), solved.dtype)
    for (k, d), weight in zip(met, solved, strict=True):
        result[k, d] = weight * half**d
    return slice(first, first + len(knots)), result


def mixing_correction(Z, x, gamma_e):
    if len(set(Z[x != 0])) == 1:
        return 0
    delta = x @ (Z * (Z + 1) ** 1.5) - np.sqrt((x @ Z**2 + x @ Z) ** 3 / (x @ Z))
    epsilon, D = delta / (x @ Z**2.5), (x @ Z**2) / (x @ Z) ** 2
    beta = D**-0.2
    u = (2.6 * epsilon + 14 * epsilon**3) / (1 - beta) * (gamma_e * (x @ Z ** (5 / 3))) ** beta
    return delta * gamma_e**1.5 / (np.sqrt(3) * (1 + u) * (1 + 0.0117 * D**2 * u) ** (1.5 / beta - 1))


@pytest.mark.parametrize(
    ("melting", "phase", "with_neutrons"),
    [
        ("continuous", "liquid", True),
        ("continuous", "solid", True),
        ("continuous", "solid", False),
        ("none", "liquid", True),
    ],
)
def test_it_gives_the_reference_states(tmp_path, melting, phase, with_neutrons):
    def fits(row):
        neutrons = row["composition"].get("neut", 0) > 0.01
        return (row["melting"], row["phase"], neutrons) == (melting, phase, with_neutrons) and row["coupling"] > 0.01

    row = min((row for row in reference_rows("network") if fits(row)), key=lambda row: abs(len(row["composition"]) - 5))
    log_rho, log_T = np.log10([row["rho"], row["T"]])
    config = f"""
    grid:
      log_rho: {{min: {log_rho - 0.03}, max: {log_rho + 0.07}, points: 3}}
      log_T: {{min: {log_T - 0.03}, max: {log_T + 0.07}, points: 3}}
    composition: {{species: {list(row["composition"])}}}
    physics: {{preset: extended, melting: {melting}}}
    cube: {{species: [{next(name for name in row["composition"] if name != "neut")}]}}
    """
    reader = Reader(build(config, tmp_path / "table.nc"))
    found = reader.state(row["rho"], row["T"], row["composition"], row["species"])
    # The accuracy that the manual gives for 20 points a decade.
    for name, bound in {"pressure": 1e-6, "energy": 1e-6, "entropy": 1e-3, "dF_dX": 1e-5}.items():
        assert found[name] == pytest.approx(row[name], rel=bound), name


@pytest.fixture(scope="module")
def coarse_table(tmp_path_factory):
    """So coarse that any other rule of interpolation would show."""
    config = """
    grid:
      log_rho: {min: 3, max: 7, points: 6}
      log_T: {min: 5.5, max: 9.5, points: 6}
    composition: {species: [prot, fe56, neut, c12, h1, fe54]}
    physics: {masses: atomic}
    cube: {species: [c12]}
    """
    return build(config, tmp_path_factory.mktemp("format") / "coarse.nc")


def test_it_agrees_with_the_kernel(coarse_table):
    reader, table = Reader(coarse_table), eostab.open_table(coarse_table)
    random, phases = np.random.default_rng(1), set()
    for rho, T in 10 ** random.uniform([3, 5.5], [7, 9.5], (12, 2)):
        composition = dict(zip(reader.names, random.dirichlet([0.2, 2, 1, 1, 0.2, 1]), strict=True))
        state, found = table.evaluate(rho, T, composition), reader.state(rho, T, composition, "c12")
        phases.add(float(state.solid_fraction))
        assert state.dF_dX["c12"] == pytest.approx(found.pop("dF_dX"), rel=1e-9)
        for name, value in found.items():
            assert getattr(state, name) == pytest.approx(value, rel=1e-9), name
    assert phases == {0, 1}


def test_it_agrees_with_the_kernel_on_a_band_and_atomic_masses():
    """This table is fine enough for polynomials of two steps."""
    path = Path(__file__).with_name("version_3_species.nc")
    reader, table = Reader(path), eostab.open_table(path)
    composition = {"c12": 0.44, "o16": 0.56}
    assert reader.steps == 2
    for rho, ratio in zip([1.5e6, 1.6e6, 1.7e6, 1.8e6], [0.85, 0.97, 1.02, 1.15], strict=True):
        T = ratio * table.melting_temperature(rho, composition)
        state, found = table.evaluate(rho, T, composition), reader.state(rho, T, composition, "c12")
        assert state.dF_dX["c12"] == pytest.approx(found.pop("dF_dX"), rel=1e-9)
        # The reader finds the latent heat by a difference, to 1e-8.
        for name, value in found.items():
            assert getattr(state, name) == pytest.approx(value, rel=1e-8 if name == "entropy" else 1e-9), name
