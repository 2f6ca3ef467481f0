"""The composition of a table in nuclear statistical equilibrium: its nuclides, and its axis of Y_e."""

from math import log10

from eostab.config.axes import Axis, Tolerances, read_fraction_axis
from eostab.config.document import Entry
from eostab.physics.equilibrium.matter import DENSITY_LIMITS, TEMPERATURE_LIMITS
from eostab.physics.equilibrium.network import YE_ROUNDING, read_network, ye_range

_LEAST_YE = 1e-3  # the nodes in ρY_e would otherwise reach far below the table's densities


def read_equilibrium(entry: Entry, fields: dict[str, Entry], tolerances: Tolerances) -> tuple[tuple[str, ...], Axis]:
    """`fields` are the entries of `entry`, the composition. The names are those of all the nuclides."""
    for name, place in fields.items():
        if name not in ("equilibrium", "ye"):
            place.fail(f"{name!r} cannot go with 'equilibrium' and 'ye': there the composition follows from Y_e")
    if "equilibrium" not in fields:
        entry.fail("'equilibrium' is missing: with 'ye', name the nuclides or a network, as in equilibrium: nse")
    if "ye" not in fields or not (fields["ye"].is_mapping or fields["ye"].is_list):
        fields.get("ye", entry).fail("equilibrium needs a range of Y_e, as in ye: {min: 0.44, max: 0.52, points: 33}")
    listed = fields["equilibrium"]
    if listed.is_mapping:
        listed.fail("expected names without mass fractions, as in [neut, h1, he4, ni56], or a network such as nse")
    names = list(listed.names())
    for spelled, place in names:
        with place.located():
            read_network([spelled, "he4"])  # by itself, so that an error has this name's line
    with listed.located():
        nuclides = read_network([spelled for spelled, _ in names])

    axis, (least, greatest) = read_fraction_axis(fields["ye"], tolerances), ye_range(nuclides)
    least = max(least, _LEAST_YE)
    if not least + YE_ROUNDING < axis.min < axis.max < greatest - YE_ROUNDING:
        fields["ye"].fail(
            f"a table of these nuclides needs Y_e above {least:.9g} and below {greatest:.9g}, where the chemical "
            f"potentials are finite, but this runs from {axis.min:g} to {axis.max:g}"
        )
    return tuple(species.name for species in nuclides), axis


def refuse_beyond_equilibrium(axes: dict[str, Axis], entries: dict[str, Entry]) -> None:
    """The axes `log_rho` and `log_T` must lie within the model's range."""
    for name, limits in (("log_rho", DENSITY_LIMITS), ("log_T", TEMPERATURE_LIMITS)):
        least, greatest = map(log10, limits)
        if axes[name].min < least or axes[name].max > greatest:
            entries[name].fail(f"in equilibrium, {name} must lie between {least:.5g} and {greatest:.5g}")
