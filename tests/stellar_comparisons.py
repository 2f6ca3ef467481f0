"""eostab against the equations of state that stellar codes use, as ours/theirs − 1."""

import warnings
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import helmeos
import numpy as np
from click.testing import CliRunner
from support import outside_file

import eostab
from eostab.cli import main
from eostab.composition.names import canonical_name

# The electrons' table for helmeos, in log ρY_e and log T: the ends, and the points at the usual 20 a decade.
HELM_DENSITIES, HELM_TEMPERATURES = (-3, 10, 261), (7, 10, 61)
HELM_NAMES = {"pressure": "ptot", "energy": "etot", "entropy": "stot", "cv": "cv"}


def _star(name):
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # on how the reader took the metals
        return eostab.read_profile(outside_file(f"models/{name}"))


def _evaluate(model, star):
    composition = {name: star[name].values for name in star if canonical_name(name)}
    return model.evaluate(star["rho"].values, star["T"].values, composition)


def mesa_pressure(preset):
    """For a white dwarf of 1.3 solar masses and 24 species: {region: differences}.

    The model file has the species, and the profile of the same model has the pressure.
    """
    star = _star("mesa_wd_M1P3.mod")
    differences = _evaluate(eostab.Model(preset), star).pressure / _star("mesa_wd_profile6.data")["pressure"].values - 1
    hydrogen = star["h1"].values
    return {"interior": differences[hydrogen < 1e-6], "envelope": differences[hydrogen > 0.5]}


def castro_pressure(preset):
    """For a carbon white dwarf with a helium shell, which was built with the Helmholtz EOS."""
    star = _star("castro_subchandra.hse.768")
    differences = _evaluate(eostab.Model(preset, melting="none"), star).pressure / star["pressure"].values - 1
    return differences[star["c12"].values > 0.99]


@cache
def _helmholtz_states():
    """Random states of carbon in the ionised domain, by helmeos.

    It comes without Timmes's table of electrons and positrons, so eostab writes that. The ions, photons and Coulomb
    terms are the Helmholtz code's own.
    """
    rng = np.random.default_rng(0)
    rho, T = 10 ** rng.uniform(-2, 10, 4000), 10 ** rng.uniform(7, 10, 4000)
    ionised = (T > 3.6e7) | (rho > 4420)
    rho, T = rho[ionised], T[ionised]
    with TemporaryDirectory() as folder, np.errstate(invalid="ignore"):
        path = Path(folder, "helm_table.dat")
        arguments = "export", "helm", path, "--log-rho", *HELM_DENSITIES, "--log-T", *HELM_TEMPERATURES
        CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        grid = HELM_TEMPERATURES[2], *HELM_TEMPERATURES[:2], HELM_DENSITIES[2], *HELM_DENSITIES[:2]
        return rho, T, helmeos.HelmTable(path, *grid).eos_DT(rho, T, 12.0, 6.0)


def helmholtz_differences(preset):
    """The coupling Γ of each state, and {quantity: differences}."""
    rho, T, theirs = _helmholtz_states()
    ours = eostab.Model(preset).evaluate(rho, T, {"c12": 1.0})
    return ours.coupling, {name: getattr(ours, name) / theirs[key] - 1 for name, key in HELM_NAMES.items()}
