"""A quantity that has values for each species."""

from collections.abc import Iterator, Mapping
from typing import Any

from eostab.composition.nuclides import canonical_key, counterpart
from eostab.errors import InputError
from eostab.state.forms import abridged


class BySpecies(Mapping[str, Any]):
    """A read-only mapping from species to values, which takes any spelling of a species."""

    _advice = "Model has derivatives for the species of the call, so name it there with a mass fraction of 0"

    def __init__(self, values: Mapping[str, Any], advice: str = _advice) -> None:
        self._advice = advice
        self._values = values

    def __getitem__(self, name: str) -> Any:
        names = list(self._values)  # asking the mapping itself could compute the values
        try:
            key = counterpart(canonical_key(getattr(name, "name", name)), names)
        except InputError:
            key = name
        if key not in names:
            raise KeyError(f"{name!r} is not among the species {', '.join(self._values)}; {self._advice}")
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{name!r}: {abridged(values)}" for name, values in self._values.items()) + "}"
