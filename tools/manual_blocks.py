"""The manual's lists of config keys and of the Python API, taken from the code and its docstrings."""

import inspect
import pkgutil
import re
import textwrap
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import eostab
from eostab.composition.networks import NETWORKS
from eostab.config import composition, cube, table_config
from eostab.physics.options import CHOICES, SWITCHES

# Public classes that calls return, and that no `__all__` names.
RESULTS = {
    "eostab": (
        "eostab.analysis.accessor.EosAccessor",
        "eostab.flags.DecodedFlags",
        "eostab.physics.shares.Share",
        "eostab.physics.parameters.PlasmaParameters",
    ),
    "eostab.interop": (),
    "eostab.theory": (
        "eostab.theory.freezing.diagram.TieLines",
        "eostab.theory.freezing.binary.Azeotrope",
        "eostab.theory.freezing.binary.ThreePhases",
        "eostab.theory.liquid.Liquid",
        "eostab.theory.weak_coupling.Energies",
    ),
}


def config_keys() -> Iterator[str]:
    below = {"composition": composition.KEYS, "cube": cube.KEYS}
    yield from ("| key | meaning |", "|---|---|")
    for key, meaning in table_config.KEYS.items():
        yield f"| `{key}` | {meaning} |"
        yield from (f"| `{key}.{inner}` | {text} |" for inner, text in below.get(key, {}).items())


def physics_keys() -> Iterator[str]:
    meanings = {name: text for names, text in entries(eostab.Model, "Parameters") for name in names}
    yield from ("| key | values, the default in bold | meaning |", "|---|---|---|")
    for name, argument in inspect.signature(eostab.Model).parameters.items():
        if name in composition.KEYS:
            continue
        values = CHOICES.get(name, (True, False) if name in SWITCHES else (argument.default,))
        shown = {value: f"`{value:g}`" if type(value) is float else f"`{value}`".lower() for value in values}
        listed = [f"**{text}**" if value == argument.default else text for value, text in shown.items()]
        if argument.default is None:
            listed = ["**the preset's**", *(text for value, text in shown.items() if value is not None)]
        meaning = re.sub(r': "\w+".*', ".", meanings[name])  # less the docstring's own list of values
        yield f"| `{name}` | {', '.join(listed)} | {meaning} |"


def networks() -> Iterator[str]:
    yield from ("| name | species, in order |", "|---|---|")
    yield from (f"| `{name}` | {' '.join(species)} |" for name, species in NETWORKS.items())


def api() -> Iterator[str]:
    return described("eostab")


def interop_api() -> Iterator[str]:
    return described("eostab.interop")


def theory_api() -> Iterator[str]:
    return described("eostab.theory")


def public_names(module: str) -> list[str]:
    return [f"{module}.{name}" for name in pkgutil.resolve_name(module).__all__] + list(RESULTS[module])


def described(module: str) -> Iterator[str]:
    """Functions first, then each class with its members, then errors."""
    found = [pkgutil.resolve_name(name) for name in public_names(module)]
    errors = [one for one in found if inspect.isclass(one) and issubclass(one, Exception)]
    yield from ("### Functions", "")
    for function in filter(inspect.isfunction, found):
        yield from item(call(function), summary(function))
        for names, text in entries(function, "Parameters") if module == "eostab" else ():
            yield from item(", ".join(names), text, indent="    ")
    for kind in (one for one in found if inspect.isclass(one) and one not in errors):
        yield from ("", f"### {kind.__name__}", "", *textwrap.wrap(summary(kind), 120))
        if lines := list(members(kind)):
            yield from ("", *lines)
    if errors:
        yield from ("", "### Errors", "")
    for error in errors:
        yield from item(f"{error.__name__}({', '.join(base.__name__ for base in error.__bases__)})", summary(error))


def members(kind: type) -> Iterator[str]:
    for names, text in entries(kind, "Attributes"):
        yield from item(", ".join(names), text)
    for name, member in vars(kind).items():
        if name.startswith("_") or not member.__doc__:
            continue
        if isinstance(member, property | cached_property):
            yield from item(name, summary(member))
        elif inspect.isfunction(inspect.unwrap(member)):
            yield from item(call(member), summary(member))


def item(code: str, text: str, indent: str = "") -> Iterator[str]:
    start = f"- `{code}`:".replace(" ", "\0")  # so that no line breaks inside it
    wrapper = textwrap.TextWrapper(120, indent, indent + "  ", break_long_words=False, break_on_hyphens=False)
    return (line.replace("\0", " ") for line in wrapper.wrap(f"{start} {text}"))


def call(function: Callable[..., Any]) -> str:
    """The signature without `self` and without types."""
    arguments = inspect.signature(function).parameters.values()
    plain = [one.replace(annotation=one.empty) for one in arguments if one.name != "self"]
    return f"{function.__name__}{inspect.Signature(plain)}".replace("'", '"')


def summary(documented: object) -> str:
    return one_line(inspect.cleandoc(documented.__doc__ or "").partition("\n\n")[0])


def entries(documented: object, section: str) -> list[tuple[list[str], str]]:
    """The names and the text of each entry in one section of a NumPy-style docstring."""
    body = re.search(rf"^{section}\n-+\n(.*?)(\n\n|\Z)", inspect.cleandoc(documented.__doc__ or ""), re.M | re.S)
    found = re.findall(r"^(\S[^:\n]*?)(?: :.*)?\n((?: .*\n)+)", body[1] + "\n", re.M) if body else []
    return [(names.split(", "), one_line(text)) for names, text in found]


def one_line(text: str) -> str:
    return " ".join(text.replace("``", "`").split())


BLOCKS = {
    function.__name__: function for function in (config_keys, physics_keys, networks, api, interop_api, theory_api)
}
