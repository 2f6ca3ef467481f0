"""The guide's example, added to a copy of the package with one file and one line, reaches everything."""

import json
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from support import ROOT

from eostab import ConfigError, Model
from eostab import constants as c
from eostab.autodiff.cold_thermal import ColdThermal
from eostab.composition.nuclides import parse_species
from eostab.generator import species_surfaces
from eostab.physics import terms
from eostab.physics.term_kinds import ElectronTerm, MixtureTerm

RHO, TEMPERATURES = 1e6, np.array([1e6, 1e8])  # a crystal and a liquid of carbon
USE_THE_TERM = """
import contextlib, io, json
import xarray, eostab
from eostab.cli import point

model, T = eostab.Model(), [1e6, 1e8]
found = {"share": model.shares(1e6, T, "c12")["einstein_mode"].cv.tolist()}
found["model"] = model.evaluate(1e6, T, "c12").cv.tolist()
found["extreme"] = [float(x) for x in model.shares(1e-12, 1e14, "c12")["einstein_mode"]]
with contextlib.redirect_stdout(io.StringIO()) as printed:
    point.command.main("--rho 1e6 --T 1e8 -x c12 --json".split(), standalone_mode=False)
found["point"] = json.loads(printed.getvalue())["shares"]["einstein_mode"]["cv"]

grid = {"log_rho": {"min": 5.5, "max": 6.5, "points": 11}, "log_T": {"min": 6, "max": 8, "points": 21}}
for kind, composition in (("axis", {"fixed": {"c12": 1}}), ("species", {"species": ["c12", "o16"]})):
    config = {"grid": grid, "composition": composition, "cube": {"shares": True}}
    path = eostab.build_table(config, output=kind + ".nc", jobs=1, progress=False)
    with xarray.open_dataset(path) as cube:
        found[kind + " cube"] = float(cube.cv_einstein_mode.sel(log_rho=6, log_T=8, method="nearest").values.flat[0])
    found[kind] = eostab.open_table(path, "biquintic").evaluate(1e6, T, {"c12": 1}).cv.tolist()
print(json.dumps(found))
"""


def test_the_guides_example_reaches_shares_point_and_tables(tmp_path):
    shutil.copytree(ROOT / "eostab", tmp_path / "eostab")
    folder = tmp_path / "eostab" / "physics" / "terms"
    guide = (ROOT / "docs" / "background" / "architecture.md").read_text(encoding="utf-8")
    (folder / "einstein_mode.py").write_text(re.search(r"```python\n(.*?)```", guide, re.DOTALL)[1], encoding="utf-8")
    listed = (folder / "__init__.py").read_text(encoding="utf-8")
    (folder / "__init__.py").write_text(listed.replace('"screening",', '"screening", "einstein_mode",'), "utf-8")
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    run = subprocess.run([sys.executable, "-c", USE_THE_TERM], cwd=tmp_path, env=environment, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
    found = json.loads(run.stdout)

    mass = 12 * c.ATOMIC_MASS
    half_eta = c.HBAR * np.sqrt(4 * np.pi * RHO * 36 * c.CHARGE_SQUARED) / mass / (2 * c.BOLTZMANN * TEMPERATURES)
    einstein = (half_eta / np.sinh(half_eta)) ** 2 * c.BOLTZMANN / mass
    whole = Model().evaluate(RHO, TEMPERATURES, "c12").cv + einstein
    assert found["share"] == pytest.approx(einstein, rel=1e-12)
    assert found["model"] == pytest.approx(whole, rel=1e-12)
    assert np.isfinite(found["extreme"]).all()
    for place in ("point", "axis cube", "species cube"):
        assert found[place] == pytest.approx(einstein[1], rel=1e-12), place
    for kind in ("axis", "species"):  # the term is over 10% of c_V, and tables promise 1e-3
        assert found[kind] == pytest.approx(whole, rel=1e-3), kind


@pytest.fixture
def add_term(monkeypatch):
    return lambda term: monkeypatch.setattr(terms, "all_terms", lambda known=terms.all_terms: (*known(), term))


def test_a_term_of_the_electrons_counts_once_for_each(add_term):
    before = Model().evaluate(RHO, TEMPERATURES, {"c12": 0.5, "h1": 0.5})
    energy, slope = before.energy, before.de_dX["h1"]
    add_term(ElectronTerm("offset", "", lambda plasma, _: ColdThermal.only_cold(plasma.power_law(1e9))))
    after = Model().evaluate(RHO, TEMPERATURES, {"c12": 0.5, "h1": 0.5})
    assert after.energy - energy == pytest.approx(0.75e9 * c.GAS_CONSTANT, rel=1e-12)
    assert after.de_dX["h1"] - slope == pytest.approx(1e9 * c.GAS_CONSTANT, rel=1e-12)


def test_species_tables_refuse_a_term_of_the_mixture_that_no_lookup_knows(add_term):
    add_term(MixtureTerm("unknown", "", liquid=lambda plasma, mixture, _: ColdThermal.only_thermal(plasma.gamma_e)))
    with pytest.raises(ConfigError, match="cannot hold the term 'unknown'"):
        species_surfaces.ion_liquid(Model().options, [parse_species("c12")], np.zeros(2), np.full(2, 15.0))
