"""Gives xarray the `eos` accessor whenever it is imported, before or after eostab.

Importing xarray from `eostab/__init__.py` would add half a second to every command and every program that does
not use it. wrapt has such an import hook, but importing it takes five times as long as importing eostab.
"""

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


def _accessor(dataset: Any) -> Any:
    """The equation of state between this table's nodes; see `eostab.analysis.accessor.EosAccessor`."""
    from eostab.analysis.accessor import EosAccessor

    return EosAccessor(dataset)


def _register(xarray: Any) -> None:
    # Documentation builders and tests put stand-ins in sys.modules.
    if hasattr(xarray, "register_dataset_accessor") and getattr(xarray.Dataset, "eos", None) is not _accessor:
        xarray.register_dataset_accessor("eos")(_accessor)


class _RegisteringLoader:
    """xarray's own loader, which it puts back, followed by the registration."""

    def __init__(self, spec: ModuleSpec) -> None:
        self._spec = spec
        self._loader: Any = spec.loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        module.__loader__ = self._spec.loader = self._loader
        self._loader.exec_module(module)
        _register(module)


class _XarrayFinder:
    """Leaves finding xarray to the other finders, and has no say in any other import."""

    _searching = False

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name != "xarray" or self._searching:
            return None
        from importlib.util import find_spec

        self._searching = True
        try:
            spec = find_spec(name)
        finally:
            self._searching = False
        if spec and spec.loader:
            spec.loader = _RegisteringLoader(spec)  # type: ignore[assignment]
        return spec


def register_accessor() -> None:
    if "xarray" in sys.modules:
        _register(sys.modules["xarray"])
    elif not any(isinstance(finder, _XarrayFinder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _XarrayFinder())
