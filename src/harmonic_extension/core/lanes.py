"""A SIMD vector for numba kernels: one row of an (n, WIDTH) array held in registers.

The kernels treat WIDTH right-hand sides (or sources of shortest paths) at once. numba does
not vectorise such short inner loops by itself; LLVM maps this type to whatever the CPU has.
"""

import operator
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import event
from numba.extending import intrinsic, models, overload, register_model

from harmonic_extension.core.types import Array

WIDTH = 16  # in single precision, one cache line


class _CompileNotice(event.Listener):
    """Explains the wait of a first call, once."""

    told = False

    def on_start(self, compiling: Any) -> None:
        if not self.told and compiling.data["dispatcher"].__module__.startswith("harmonic_ext"):
            self.told = True
            print(
                "harmonic-extension: compiling for this machine, which takes some seconds.",
                file=sys.stderr,
            )

    def on_end(self, compiling: Any) -> None:
        pass


def _compiled(function: Any, **options: Any) -> Any:
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return njit(cache=True, **options)(function)
    except RuntimeError:  # no folder can be written to, as in a read-only container
        return njit(**options)(function)


event.register("numba:compile", _CompileNotice())
kernel = _compiled
# For helpers in inner loops. They cannot allocate, so they need not count references to arrays.
inner = partial(_compiled, forceinline=True, _nrt=False)


def panel(n: int, dtype: Any, columns: Array | None = None) -> Array:
    """An (n, WIDTH) array aligned to cache lines: `columns`, then zeros."""
    size = n * WIDTH * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    start = -raw.ctypes.data % 64
    result = raw[start : start + size].view(dtype).reshape(n, WIDTH)
    if columns is not None:
        result[:, : columns.shape[1]] = columns
    return result


class Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, WIDTH))


def _row_pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = signature.args[0]
    data = context.make_array(array)(context, builder, arguments[0]).data
    rows = builder.bitcast(data, context.get_value_type(Lanes(array.dtype)).as_pointer())
    return builder.gep(rows, [context.cast(builder, arguments[1], signature.args[1], types.intp)])


def _as_vector(context: Any, builder: Any, value: Any, kind: Any, lanes: Lanes) -> Any:
    if isinstance(kind, Lanes):
        return value
    empty = ir.Constant(context.get_value_type(lanes), None)
    scalar = context.cast(builder, value, kind, lanes.dtype)
    first = builder.insert_element(empty, scalar, ir.IntType(32)(0))
    everywhere = ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None)
    return builder.shuffle_vector(first, empty, everywhere)


@intrinsic
def load(typing: Any, array: Any, row: Any) -> Any:
    """array[row], for a C-contiguous (n, WIDTH) array."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, arguments), align=4)

    return (Lanes(array.dtype)(array, row), emit) if array.layout == "C" else None


@intrinsic
def store(typing: Any, array: Any, row: Any, value: Any) -> Any:
    """array[row] = value."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _row_pointer(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    fits = array.layout == "C" and value == Lanes(array.dtype)
    return (types.void(array, row, value), emit) if fits else None


@intrinsic
def prefetch(typing: Any, array: Any, row: Any) -> Any:
    """Start to bring array[row] into the cache."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = _row_pointer(context, builder, signature, arguments)
        pointer = builder.bitcast(pointer, ir.IntType(8).as_pointer())
        operands = [pointer, *map(ir.IntType(32), (0, 3, 1))]  # to read, and keep, as data
        kind = ir.FunctionType(ir.VoidType(), [operand.type for operand in operands])
        builder.call(builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind), operands)
        return context.get_dummy_value()

    return types.void(array, row), emit


@intrinsic
def zeros(typing: Any, array: Any) -> Any:
    """Zero in every lane, in the precision of `array`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return ir.Constant(context.get_value_type(signature.return_type), None)

    return Lanes(array.dtype)(array), emit


@intrinsic
def any_less(typing: Any, left: Any, right: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        mask = builder.bitcast(builder.fcmp_ordered("<", *arguments), ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", mask, ir.IntType(WIDTH)(0))

    return types.boolean(left, right), emit


def _lanewise(instruction: Callable[..., Any]) -> Any:
    """An operation on two vectors, or on a scalar (left) and a vector."""

    @intrinsic
    def operation(typing: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            first = _as_vector(context, builder, arguments[0], left, right)
            return instruction(builder, first, arguments[1])

        return right(left, right), emit

    return operation


def _define(symbols: tuple[Any, ...], name: str) -> None:
    operation = _lanewise(lambda builder, a, b: getattr(builder, name)(a, b, flags=["contract"]))
    for symbol in symbols:
        overload(symbol)(
            lambda a, b: (lambda a, b: operation(a, b)) if isinstance(b, Lanes) else None
        )


minimum = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
maximum = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
_define((operator.add, operator.iadd), "fadd")
_define((operator.sub, operator.isub), "fsub")
_define((operator.mul,), "fmul")
