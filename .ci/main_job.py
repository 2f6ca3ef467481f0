"""What a user does with an installed eostab, in an empty folder: build tables, look them up, check, plot and export."""

import os
import subprocess
import sys
import sysconfig
import tempfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import xarray

import eostab

SMALL = """\
grid:
  log_rho: {min: 5, max: 8, points_per_decade: 20}
  log_T: {min: 7, max: 9, points_per_decade: 20}
composition:
  species: [he4, c12, o16]
physics: {preset: extended, stabilize: true}
"""
MIXTURE = {"c12": 0.4, "o16": 0.6}
# Tables are documented to be far closer to the physics than this.
PRESSURE_ERROR = 1e-5


def run(command: str) -> None:
    program = Path(sysconfig.get_path("scripts"), "eostab")
    result = subprocess.run([program, *command.split()], capture_output=True, text=True)
    if result.returncode:
        sys.exit(f"eostab {command} failed:\n{result.stdout}{result.stderr}")


def look_up(path: str, model: eostab.Model) -> None:
    table = eostab.open_table(path)
    rho, T = np.geomspace(2e5, 5e7, 50), 3e8
    state = table.evaluate(rho, T, MIXTURE)
    np.testing.assert_allclose(state.pressure, model.evaluate(rho, T, MIXTURE).pressure, rtol=PRESSURE_ERROR)
    np.testing.assert_allclose(table.invert(MIXTURE, rho=rho, energy=state.energy).T, T, rtol=1e-8)
    with xarray.open_dataset(path) as cube:
        assert np.isfinite(cube.pressure).all()


def build_again(config: str, first: str) -> None:
    """A later build gives the same bytes; on a Dask cluster, if Dask is installed."""
    if find_spec("distributed"):
        from distributed import LocalCluster

        with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
            run(f"build --quiet {config} -o again.nc --scheduler {cluster.scheduler_address}")
    else:
        run(f"build --quiet {config} -o again.nc")
    assert Path("again.nc").read_bytes() == Path(first).read_bytes(), "two builds differ"


def main() -> None:
    assert Path(eostab.__file__).is_relative_to(sys.prefix), f"{eostab.__file__} is not the installed copy"
    Path("small.yaml").write_text(SMALL)
    run("build --quiet small.yaml -o small.nc")
    look_up("small.nc", eostab.Model(preset="extended", stabilize=True))

    run("init white_dwarf")
    run("build --quiet white_dwarf.yaml")
    look_up("tables/white_dwarf.nc", eostab.Model("eostab2026"))
    run("info tables/white_dwarf.nc")
    run("query tables/white_dwarf.nc --rho 1e6 --T 1e7 -x c12=0.5 -q pressure")
    run("plot tables/white_dwarf.nc grad_ad -x c12=0.5 -o plot.png")
    run("check small.nc")
    run("export helm helm_table.dat --log-rho 5 6 3 --log-T 7 8 3")
    run("sdk sdk")
    assert Path("sdk/CMakeLists.txt").is_file()
    build_again("small.yaml", "small.nc")
    print(f"eostab {eostab.__version__} works with NumPy {np.__version__} and xarray {xarray.__version__}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
