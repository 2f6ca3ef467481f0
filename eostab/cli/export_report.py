"""What `eostab export` says of the file that it wrote."""

from pathlib import Path
from typing import TYPE_CHECKING

from eostab.cli.output import aligned
from eostab.exports.format_cost import FormatCost
from eostab.exports.grids import Axis
from eostab.exports.helm import READERS, Reader, readers_of
from eostab.text.characters import printable
from eostab.text.numbers import size_text

if TYPE_CHECKING:
    from eostab.exports.athena import AthenaExport
    from eostab.exports.stellarcollapse import StellarCollapseExport

_WITH_NUCLEI = "The energy, mu_n and mu_p hold the rest masses, less m_u c^2 for each nucleon."
_FROZEN = "The energy has no nuclear binding, and mu_n, mu_p and muhat are zero: do not use it for neutrino physics."


def _wrote(path: Path) -> str:
    return f"Wrote {printable(path)} ({size_text(path.stat().st_size)})"


def _cost(cost: FormatCost) -> list[str]:
    if not cost.states:
        return ["The error was not measured: none of the random states of the table lies on this grid."]
    rows = [(name, *(f"{figure:.1e}" for figure in figures)) for name, figures in cost.errors.items()]
    lines = [
        f"Relative error of the reader's linear interpolation, at {cost.states:,} random states:",
        aligned([("", "median", "99%", "largest"), *rows], right=(1, 2, 3), indent="  "),
    ]
    if cost.flagged_share:
        lines.append(f"The table flags {cost.flagged_share:.2%} of those states. This format has no flags.")
    return lines


def describe_helm(path: Path, d: Axis, T: Axis, chosen: Reader) -> str:
    lines = [
        f"{_wrote(path)}: ideal electrons and positrons only.",
        "The reader must use this grid:",
        f"  imax = {d.points}, dlo = {d.low!r}, dhi = {d.high!r}",
        f"  jmax = {T.points}, tlo = {T.low!r}, thi = {T.high!r}",
    ]
    if fitting := readers_of(d, T):
        others = [reader.title for reader in READERS.values() if reader.title not in fitting]
        lines.append(f"It is the grid of: {', '.join(fitting)}.")
        lines.append(f"Do not give it to: {', '.join(others)}. Name one of those with --for.")
    if chosen.title and path.name != chosen.file_name:
        lines.append(f"{chosen.title} looks for the name {chosen.file_name}.")
    return "\n".join([*lines, chosen.advice] if chosen.advice else lines)


def describe_athena(path: Path, written: "AthenaExport") -> str:
    return "\n".join(
        [
            f"{_wrote(path)}, in cgs.",
            aligned([("log rho", str(written.density)), ("log e, log P/rho", str(written.energy))], indent="  "),
            *_cost(written.cost),
            f"Configure Athena++ with --eos=general/eos_table, and set eos_file_name = {printable(path)} in <hydro>.",
            "Athena++ extrapolates beyond this grid with no warning.",
        ]
    )


def describe_stellarcollapse(path: Path, written: "StellarCollapseExport", repeated: bool, in_equilibrium: bool) -> str:
    ye = f"{written.ye[0]:.6g} to {written.ye[-1]:.6g}, {len(written.ye)} points"
    rows = [
        ("log rho", str(written.density)),
        ("log T (K)", str(written.temperature)),
        ("Y_e", f"{ye}, of one and the same composition" if repeated else ye),
        ("energy shift", f"{written.energy_shift:.4g} erg/g"),
    ]
    return "\n".join(
        [
            f"{_wrote(path)}.",
            aligned(rows, indent="  "),
            *_cost(written.cost),
            _WITH_NUCLEI if in_equilibrium else _FROZEN,
        ]
    )
