"""The error of helmeos between the nodes of the standard helm_table.dat, as a table for docs/reference/exports.md."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import helmeos
import numpy as np

from eostab.exports.helm_columns import helmholtz_blocks


def main() -> None:
    random = np.random.default_rng(1)
    d, T = 10 ** random.uniform(-12, 15, 100_000), 10 ** random.uniform(3, 13, 100_000)
    with TemporaryDirectory() as folder, np.errstate(invalid="ignore"):
        subprocess.run([sys.executable, "-m", "eostab", "export", "helm", "-q", "-o", folder], check=True)
        found = helmeos.HelmTable(Path(folder) / "helm_table.dat").eos_DT(d, T, 1.0, 1.0)
    f, dP_dd, eta, _ = (block.T for block in helmholtz_blocks(d, T))
    pairs, degenerate = (T > 1e8) & (d < 1e4), eta[0] > 1e3
    quantities = {
        "P": (found["pele"], d * d * f[1]),
        "e": (found["eele"], f[0] - T * f[2]),
        "s": (found["sele"], -f[2]),
        "c_V": (found["deept"], -T * f[4]),
        "∂P/∂d": (found["dpepd"], dP_dd[0]),
    }
    print("| | median | largest at the onset of pairs | largest in strong degeneracy | largest elsewhere |")
    print("|---|---|---|---|---|")
    for name, (interpolated, exact) in quantities.items():
        error = np.abs(interpolated / exact - 1)
        figures = [np.median(error), *(error[region].max() for region in (pairs, degenerate, ~pairs & ~degenerate))]
        print(f"| {name} |", *(f"{figure:.0e} |".replace("e-0", "e-").replace("e+0", "e") for figure in figures))


if __name__ == "__main__":
    main()
