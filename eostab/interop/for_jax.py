"""A table as a JAX function. The values and their derivatives come from the kernel, through a callback."""

from collections import namedtuple
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.custom_derivatives import SymbolicZero
from jax.extend.core import Primitive
from jax.interpreters import ad, batching, mlir

from eostab.composition.nuclides import canonical_key
from eostab.errors import InputError, one_of
from eostab.interop.slopes import DIFFERENTIABLE, slopes
from eostab.runtime.table import Table


def make_lookup(table: Table, given: tuple[str, str], names: tuple[str, ...]) -> Callable[..., Any]:
    sloped = [name for name in names if name in DIFFERENTIABLE]
    species_count = len(table.species)

    def on_host(varies: tuple[bool, ...], *inputs: Any) -> tuple[list[Any], list[Any]]:
        """The values, and their derivatives as [*points, input] by those of first, second and X that vary."""
        first, second, X, guess = (None if value is None else np.asarray(value) for value in inputs)
        shape = _shape_of_points(first, second, X, guess)
        first = np.broadcast_to(first, shape)  # type: ignore[arg-type]
        composition = {"ye": X[..., 0]} if X is not None and table._served.takes_ye else X
        if given == ("rho", "T"):
            state = table.evaluate(first, second, composition)  # type: ignore[arg-type]
        else:
            state = table.invert(composition, guess=guess, **dict(zip(given, (first, second), strict=True)))
        state._originals.prepare(names)
        found = slopes(table, given, state, X, sloped, by_X=varies[2]) if varies else []
        kept = [np.moveaxis(rows[np.repeat(varies, (1, 1, len(rows) - 2))], 0, -1) for rows in found]
        return [getattr(state, name) for name in names], kept

    def from_host(varies: tuple[bool, ...], *inputs: Any) -> tuple[list[Any], list[Any]]:
        if not any(isinstance(value, jax.core.Tracer) for value in inputs):
            # Without JAX's callback in between, an error keeps its type.
            return jax.tree.map(jnp.asarray, on_host(varies, *inputs))
        shape = _shape_of_points(*inputs)
        values = [jax.ShapeDtypeStruct(shape, np.uint32 if name == "flags" else np.float64) for name in names]
        columns = sum(count for count, kept in zip((1, 1, species_count), varies, strict=False) if kept)
        rows = [jax.ShapeDtypeStruct((*shape, columns), np.float64)] * len(sloped) if varies else []
        return jax.pure_callback(partial(on_host, varies), (values, rows), *inputs, vmap_method="expand_dims")

    with_slopes = jax.custom_jvp(from_host, nondiff_argnums=(0,))

    @with_slopes.defjvp
    def refuse_second_derivatives(*_: Any) -> Any:
        raise InputError("a table gives JAX only first derivatives; the result holds some second ones, such as cv")

    @jax.custom_jvp
    def values_at(*inputs: Any) -> list[Any]:
        return from_host((), *inputs)[0]

    @partial(values_at.defjvp, symbolic_zeros=True)
    def with_tangents(inputs: tuple[Any, ...], tangents: tuple[Any, ...]) -> tuple[list[Any], list[Any]]:
        # The guess changes no result.
        varies = [step is not None and not isinstance(step, SymbolicZero) for step in tangents[:3]]
        values, rows = with_slopes(tuple(varies), *inputs)
        shape = values[0].shape
        steps = [step if place == 2 else step[..., None] for place, step in enumerate(tangents[:3]) if varies[place]]
        steps = [jnp.broadcast_to(step, (*shape, step.shape[-1])) for step in steps] or [jnp.zeros((*shape, 0))]
        step = jnp.concatenate(steps, axis=-1)
        any_step = _nan_unless_zero.bind(step, name="").sum(axis=-1)

        def tangent(name: str, value: Any) -> Any:
            if name == "flags":
                return np.zeros(shape, jax.dtypes.float0)
            if name in sloped:
                return _along(rows[sloped.index(name)], step, value, name)
            return _nan_unless_zero.bind(any_step, name=name)

        return values, [tangent(name, value) for name, value in zip(names, values, strict=True)]

    def look(first: Any, second: Any, X: Any = None, guess: Any = None) -> Any:
        if not jax.config.jax_enable_x64:  # type: ignore[attr-defined]
            raise InputError(
                'jax_lookup needs double precision: call jax.config.update("jax_enable_x64", True). In single '
                "precision the heat of degenerate matter is lost in the rounding of its energy"
            )
        if isinstance(X, Mapping):
            X = _as_array(X, table.species)
        if X is not None and jnp.asarray(X).shape[-1:] != (species_count,):
            raise InputError(f"X must be an array whose last axis has the species {', '.join(table.species)}")
        inputs = [None if value is None else jnp.asarray(value, jnp.float64) for value in (first, second, X, guess)]
        # vmap puts its axis first, so all the inputs need the same number of axes for points.
        axes = len(_shape_of_points(*inputs))
        inputs = [
            None if value is None else jnp.array(value, copy=False, ndmin=axes + (place == 2))
            for place, value in enumerate(inputs)
        ]
        return _result_type(names)(*values_at(*inputs))

    return look


def _as_array(by_name: Mapping[str, Any], species: tuple[str, ...]) -> Any:
    """Mass fractions as [..., species]. A species that is left out counts as zero."""
    given = {one_of("a species", canonical_key(key), species): values for key, values in by_name.items()}
    if len(given) < len(by_name):
        raise InputError(f"X names a species twice: {', '.join(map(str, by_name))}")
    return jnp.stack(jnp.broadcast_arrays(*(jnp.asarray(given.get(name, 0.0), float) for name in species)), axis=-1)


def _shape_of_points(first: Any, second: Any, X: Any, guess: Any) -> tuple[int, ...]:
    shapes = [value.shape for value in (first, second, guess) if value is not None]
    return np.broadcast_shapes(*shapes, () if X is None else X.shape[:-1])


# ---- Derivatives that do not exist ----
#
# JAX forms the tangents of all the results, whether they are used or not. So a missing derivative is first only marked,
# as a NaN. The error comes when that result is read (forward mode), or when a gradient flows back into it (reverse).


def _along(slope: Any, step: Any, value: Any, name: str) -> Any:
    """Σ slope × step over the last axis. Where the value is itself NaN, as the policy may make it, so is this."""
    missing = ~jnp.isfinite(slope) & ~jnp.isnan(value)[..., None]
    marked = _nan_unless_zero.bind(jnp.where(missing, step, 0.0), name=name)
    return (jnp.where(missing, marked, 0.0) + jnp.where(missing, 0.0, slope) * step).sum(axis=-1)


def _linear_primitive(function: Callable[..., Any], transposed: Callable[..., Any]) -> Primitive:
    """An operation on each element of a tangent, which JAX is to take as linear."""
    primitive = Primitive(function.__name__)
    primitive.def_impl(function)
    primitive.def_abstract_eval(lambda step, name: step)
    mlir.register_lowering(primitive, mlir.lower_fun(function, multiple_results=False))
    batching.defvectorized(primitive)
    ad.deflinear2(primitive, lambda cotangent, _, name: [transposed(cotangent, name)])
    return primitive


def _mark(step: Any, name: str) -> Any:
    return jnp.where(step == 0, step, jnp.nan)


def _check(step: Any, name: str) -> Any:
    def refuse(_: Any) -> None:
        reason = (
            "One by X needs a species table, and an X that is not clipped. If s or F enters, X must be above 0: "
            "give an absent species 1e-30"
            if name in DIFFERENTIABLE
            else f"It has those of {', '.join(DIFFERENTIABLE)}; read the others as jax.lax.stop_gradient(result).{name}"
        )
        reason = "It gives none inside a melting band" if name == "solid_fraction" else reason
        raise InputError(f"the table has no derivative of {name} here. {reason}")

    if not isinstance(step, jax.core.Tracer):
        return refuse(step) if np.isnan(step).any() else step
    fail = partial(jax.pure_callback, refuse, jax.ShapeDtypeStruct(step.shape, step.dtype))
    return jax.lax.cond(jnp.isnan(step).any(), fail, lambda same: same, step)


_refuse_nan = _linear_primitive(_check, lambda cotangent, name: cotangent)
_nan_unless_zero: Primitive = _linear_primitive(
    _mark, lambda cotangent, name: _refuse_nan.bind(_nan_unless_zero.bind(cotangent, name=name), name=name)
)


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def _read(name: str, value: Any) -> Any:
    return value


@_read.defjvp
def _read_with_tangent(name: str, values: tuple[Any], tangents: tuple[Any]) -> tuple[Any, Any]:
    (value,), (step,) = values, tangents
    failed = jnp.isnan(value)
    return value, jnp.where(failed, step, _refuse_nan.bind(jnp.where(failed, 0.0, step), name=name))


@cache
def _result_type(names: tuple[str, ...]) -> Any:
    def field(place: int, name: str) -> property:
        return property(
            lambda self: _read(name, self[place]) if isinstance(self[place], jax.core.Tracer) else self[place]
        )

    fields = {name: field(place, name) for place, name in enumerate(names) if name != "flags"}
    return type("Lookup", (namedtuple("Lookup", names),), {"__slots__": (), **fields})
