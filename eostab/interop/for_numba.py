"""The kernel's call for one point, compiled into numba's code."""

from collections import namedtuple
from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.compiler import Flags
from numba.extending import intrinsic, overload

from eostab.definitions.codes import PAIRS, Status
from eostab.definitions.quantities import BY_DEFAULT, EXTRAS, FORMULAS, KERNEL_QUANTITIES, STATE_PLACES, kernel_inputs
from eostab.errors import InputError, OutOfRangeError
from eostab.runtime.kernel import _kernel
from eostab.runtime.table import Table

_DOUBLE, _INT, _POINTER = ir.DoubleType(), ir.IntType(32), cgutils.voidptr_t
_STATE = ir.LiteralStructType([ir.ArrayType(_DOUBLE, STATE_PLACES), _INT, _INT])  # eostab_state
_thread_of_python = types.ExternalFunction("PyGILState_GetThisThreadState", types.intp())  # 0 for any other thread
# A function that was compiled with a lookup has the table's address in its code, and can outlive the lookup.
_TABLES_IN_USE: set[object] = set()


@cache
def _result_type(names: tuple[str, ...]) -> Any:
    return namedtuple("Lookup", names)


def make_lookup(table: Table, given: tuple[str, str], names: tuple[str, ...]) -> Callable[..., Any]:
    if unserved := [name for name in names if not kernel_inputs(name)]:
        raise InputError(f"numba_lookup cannot give {unserved[0]}; use table.evaluate")
    _TABLES_IN_USE.add(table._handle)
    call = _kernel_call(table._handle, 0 if given == ("rho", "T") else PAIRS.index(given) + 1, names)
    count, is_single = len(table.species), table._served.is_single
    first_name, second_name = given
    wrong_length = f"X must have {count} mass fractions, in the order of table.species"

    @numba.njit(nogil=True)
    def look(first: float, second: float, X: Any = None, guess: float = 0.0) -> Any:
        if X is None:
            if not is_single:
                raise InputError(wrong_length)
        elif len(X) != count:
            raise InputError(wrong_length)
        status, result = call(first, second, guess, _side_by_side(X))
        # numba would drop an error on one of its own threads, and leave their results unset. There the NaN stands.
        if status and _thread_of_python():
            raise _Refusal(status, first_name, first, second_name, second)
        return result

    return look


class _Refusal(Exception):
    """Compiled code can raise only a class with arguments. This one turns into the error that Python would give."""

    def __new__(cls, status: int, first_name: str, first: float, second_name: str, second: float) -> Any:
        error = InputError if status in (Status.INVALID_COMPOSITION, Status.INVALID_INPUT) else OutOfRangeError
        return error(f"{first_name} = {first!r} with {second_name} = {second!r}: {Status(status).meaning}")


def _side_by_side(X: Any) -> Any:
    """X as contiguous doubles. It is copied only if it is not that already."""
    raise NotImplementedError("only for compiled code")


@overload(_side_by_side, strict=False)
def _by_type(X: Any) -> Any:
    if isinstance(X, types.NoneType) or (isinstance(X, types.UniTuple) and X.dtype == types.float64):
        return lambda X: X
    if isinstance(X, types.Array) and X.ndim != 1:
        raise numba.TypingError("X must be the mass fractions of one point: an array of one dimension")
    return lambda X: np.ascontiguousarray(np.asarray(X, np.float64))


def _extras_for(needed: set[str]) -> int:
    """The least that the kernel can be asked for."""
    extras = 0
    for bit, (extra, members) in enumerate(EXTRAS.items()):
        if bool(needed & set(members)) != extra.startswith("WITHOUT"):
            extras |= 1 << bit
            needed = needed - (set(members) - set(BY_DEFAULT))
    return extras


def _kernel_call(handle: object, pair: int, names: tuple[str, ...]) -> Any:
    """(first, second, guess, X) -> (status, result), with the C struct on the caller's stack."""
    table_address, evaluate, invert, *_ = _kernel.addresses(handle)
    needed = {column for name in names for column in kernel_inputs(name)}
    kinds = [types.uint32 if name == "flags" else types.float64 for name in names]
    result = types.BaseTuple.from_types(kinds, _result_type(names))

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first, second, guess, X = arguments
        kind = signature.args[3]
        if isinstance(kind, types.Array):
            x = context.make_array(kind)(context, builder, X).data
        else:
            x = cgutils.alloca_once_value(builder, X) if isinstance(kind, types.UniTuple) else _POINTER(None)
        state = cgutils.alloca_once(builder, _STATE, zfill=False)
        # A dynamic address keeps numba from caching the code on disk, where the address would go stale.
        table = context.add_dynamic_addr(builder, table_address, info="eostab table")
        function = context.add_dynamic_addr(builder, invert if pair else evaluate, info="eostab kernel")
        given = [_INT(pair), first, second, guess] if pair else [first, second]
        inputs = [table, *given, builder.bitcast(x, _POINTER), _INT(_extras_for(needed)), state]
        prototype = ir.FunctionType(_INT, [value.type for value in inputs])
        status = builder.call(builder.bitcast(function, prototype.as_pointer()), inputs)

        def field(name: str) -> Any:
            if name in KERNEL_QUANTITIES or name == "flags":
                place = (1,) if name == "flags" else (0, list(KERNEL_QUANTITIES).index(name))
                return builder.load(cgutils.gep_inbounds(builder, state, 0, *place))
            return _formula(context, builder, name, {column: field(column) for column in kernel_inputs(name)})

        fields = context.make_tuple(builder, result, [field(name) for name in names])
        return context.make_tuple(builder, signature.return_type, [status, fields])

    @intrinsic
    def call(typing_context: Any, first: Any, second: Any, guess: Any, X: Any) -> Any:
        if not all(isinstance(kind, types.Float | types.Integer) for kind in (first, second, guess)):
            raise numba.TypingError("a lookup for numba takes one point: loop over arrays, or use table.evaluate")
        return types.Tuple([types.int32, result])(types.float64, types.float64, types.float64, X), generate

    return call


def _formula(context: Any, builder: Any, name: str, inputs: dict[str, Any]) -> Any:
    """Compiles a row of FORMULAS. It reads its inputs by name, so it gets them as a record."""
    record = numba.from_dtype(np.dtype([(column, np.float64) for column in inputs]))
    values = cgutils.alloca_once_value(builder, cgutils.pack_array(builder, list(inputs.values())))
    signature = types.float64(record)
    flags: Any = Flags()
    flags.error_model = "numpy"
    compiled = context.compile_subroutine(builder, FORMULAS[name], signature, flags=flags)
    return context.call_internal(
        builder, compiled.fndesc, signature, [builder.bitcast(values, context.get_value_type(record))]
    )
