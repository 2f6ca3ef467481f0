"""`eostab point`: one state straight from the physics."""

from collections.abc import Mapping
from typing import Any

import click

from eostab.cli import options as shared
from eostab.physics.options import CHOICES, SWITCHES, Options

_HELP = {
    "preset": "Version of the model, which chooses each term that is not given.",
    "lattice": "Lattice of the crystal.",
    "melting": "Whether the free energy is made continuous at melting; none keeps matter liquid.",
    "pairs": "Include electron-positron pairs.",
    "radiation": "Include photons.",
    "stabilize": "Keep the state stable where the fits fail.",
    "gamma_melt": "Coupling at which one species freezes.",
    "liquid_fit": "Fit to the energy of the classical liquid.",
    "quantum_liquid": "Quantum correction to the liquid.",
    "anharmonic": "Anharmonic correction to the crystal.",
    "solid_screening": "Electron screening of the crystal.",
    "exchange_correlation": "Exchange and correlation of the electrons.",
    "solid_mixing": "Rule for the crystal's correction to linear mixing.",
    "mixing_corrections": "Include corrections to linear mixing.",
    "light_ions": "Whether an ion that would not freeze alone keeps its liquid's heat capacity in a crystal.",
    "melting_rise": "How fast the coupling at freezing rises with the spread of charges.",
    "melting_width": "Spread the latent heat over this share of the melting temperature, on each side.",
    "masses": "An ion weighs A m_u, as in hydro codes, or as much as its atom, as in stellar models.",
    "interactions": "Include interactions; without them only ideal gases and photons are left.",
}


def _model_option(name: str) -> Any:
    flag = name.replace("_", "-")
    if name in SWITCHES:
        return click.option(f"--{flag}/--no-{flag}", default=None, help=_HELP[name])
    kind = shared.choice(*CHOICES[name]) if name in CHOICES else shared.NUMBER
    return click.option(f"--{flag}", type=kind, help=_HELP[name])


# Every argument of `Model`, as options of a command. `chosen_model_options` reads them.
model_options = shared.together(*map(_model_option, Options.__dataclass_fields__))


equilibrium_option = click.option(
    "--equilibrium", metavar="NUCLIDES", help="Put these, or a network such as nse, in nuclear equilibrium at -x ye=Y."
)


def chosen_model_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments for `Model` that were given."""
    return {
        name: options[name] for name in (*Options.__dataclass_fields__, "equilibrium") if options.get(name) is not None
    }


@click.command("point", short_help="Print one state from the physics, with each term's share.")
@shared.state_options()
@shared.composition_option
@shared.quantities_option
@shared.format_options("text", "csv", "json")
@model_options
@equilibrium_option
def command(**options: Any) -> None:
    """Print one state from the physics, with no table: its thermodynamics, the plasma parameters, and each term's
    share of F, e, P, s and c_V. The model's options default as in eostab.Model.

    \b
    Examples:
      eostab point --rho 1e6 --T 1e7 -x c12=0.5,o16=0.5 --preset pc2000
      eostab point --rho 1e9 --T 8e9 -x neut=0.1,he4=0.9,ni56=0 --preset extended -q dP_dX
      eostab point --rho 1e9 --T 7e9 -x ye=0.49 --equilibrium neut,h1,he4,fe54,ni56
    """
    from eostab.cli.point_report import print_point
    from eostab.composition.typed_fractions import parse_composition
    from eostab.physics.model import Model

    state = shared.density_and_temperature(options)
    if len(state) < 2 or not options["composition"]:
        raise click.UsageError("give --rho, --T and a composition, as in: --rho 1e6 --T 1e7 -x c12=0.5,o16=0.5")
    model = Model(**chosen_model_options(options))
    composition = parse_composition(options["composition"], means=True)
    print_point(model, state["rho"], state["T"], composition, options["quantities"], shared.chosen_format(options))
