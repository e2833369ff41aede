"""A SIMD vector for numba kernels: one row of an (n, WIDTH) array held in registers.

The kernels treat WIDTH right-hand sides (or sources of shortest paths) at once, one in each lane.
numba does not vectorise such short inner loops by itself; LLVM maps this type to whatever the CPU
has. To read a kernel it is enough to know that, for an array `x` made by `panel`,

    load(x, i)          is x[i]
    store(x, i, row)    is x[i] = row
    zeros(x)            is a row of zeros

and that +, -, *, `minimum` and `maximum` act on each lane. A scalar may stand on their left.
The rest of this file teaches numba those operations, in the way of its guide "Extending Numba".
"""

import operator
import sys
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import config, njit, types
from numba.core import event
from numba.core.base import BaseContext
from numba.core.typing import Context, Signature
from numba.extending import intrinsic, models, overload, register_model
from numpy.typing import DTypeLike

from harmonic_extension.core.kernel_cache import NamedByContent
from harmonic_extension.core.types import Array

WIDTH = 16  # in single precision, one cache line
_CACHE_LINE = 64  # bytes
_ALIGNMENT = 4  # bytes; all that a row may count on, since not every array comes from `panel`

Row: TypeAlias = Any  # WIDTH numbers in registers; it exists only inside a kernel
# A function as numba compiles it. Its arguments are typed at the first call.
Compiled: TypeAlias = Any
_Values: TypeAlias = tuple[ir.Value, ...]
# An intrinsic is given the types of its arguments. It returns its signature and a function that
# emits its instructions, or None to refuse those types.
_Intrinsic: TypeAlias = tuple[Signature, Callable[..., ir.Value]] | None


def kernel(function: Callable[..., Any], **options: bool) -> Compiled:
    """A decorator that compiles a function at its first call, and keeps the result on disk.

    The function runs without the GIL, and divides by zero as NumPy does.
    """
    settings = {"nogil": True, "error_model": "numpy", **options}
    try:
        compiled = njit(cache=True, **settings)(function)
    except RuntimeError:  # no folder can be written to, as in a read-only container
        return njit(**settings)(function)
    if not config.DISABLE_JIT:
        compiled._cache._cache_file = NamedByContent(compiled)
    return compiled


def inner(function: Callable[..., Any]) -> Compiled:
    """`kernel`, for a helper in an inner loop.

    It is inlined and cannot allocate, so it need not count references to arrays.
    """
    return kernel(function, forceinline=True, _nrt=False)


class _CompileNotice(event.Listener):
    """Explains the wait of a first call, once."""

    told = False

    def on_start(self, compiling: event.Event) -> None:
        if not self.told and compiling.data["dispatcher"].__module__.startswith("harmonic_"):
            self.told = True
            print(
                "harmonic-extension: compiling for this machine, which takes some seconds.",
                file=sys.stderr,
            )

    def on_end(self, compiling: event.Event) -> None:
        """numba requires this of a listener."""


event.register("numba:compile", _CompileNotice())


def panel(n: int, dtype: DTypeLike, columns: Array | None = None) -> Array:
    """An (n, WIDTH) array whose rows begin on cache lines.

    Parameters
    ----------
    n : int
    dtype : single or double precision
    columns : (n, c) array, optional
        Its first c <= WIDTH columns. The others are 0.
    """
    size = n * WIDTH * np.dtype(dtype).itemsize
    raw = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -raw.ctypes.data % _CACHE_LINE
    result = raw[start : start + size].view(dtype).reshape(n, WIDTH)
    if columns is not None:
        result[:, : columns.shape[1]] = columns
    return result


class Lanes(types.Type):
    """numba's type for a `Row`."""

    def __init__(self, dtype: types.Float) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    """Stores a `Row` as an LLVM vector."""

    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, WIDTH))


def _row_pointer(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: _Values
) -> ir.Value:
    """The address of array[row], for an intrinsic whose arguments begin with those two."""
    array_type, row_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, values[0])
    row = context.cast(builder, values[1], row_type, types.intp)
    vector_type = context.get_value_type(Lanes(array_type.dtype))
    first_row = builder.bitcast(array.data, vector_type.as_pointer())
    return builder.gep(first_row, [row])


def _as_vector(
    context: BaseContext, builder: ir.IRBuilder, value: ir.Value, kind: types.Type, lanes: Lanes
) -> ir.Value:
    """A vector as it is, and a scalar in every lane."""
    if isinstance(kind, Lanes):
        return value
    empty = ir.Constant(context.get_value_type(lanes), None)
    scalar = context.cast(builder, value, kind, lanes.dtype)
    in_first_lane = builder.insert_element(empty, scalar, ir.IntType(32)(0))
    all_from_first_lane = ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None)
    return builder.shuffle_vector(in_first_lane, empty, all_from_first_lane)


@intrinsic
def load(typing: Context, array: types.Array, row: types.Integer) -> _Intrinsic:
    """array[row], for a C-contiguous (n, WIDTH) array."""
    if array.layout != "C":
        return None

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: _Values
    ) -> ir.Value:
        return builder.load(_row_pointer(context, builder, signature, values), align=_ALIGNMENT)

    return Lanes(array.dtype)(array, row), emit


@intrinsic
def store(typing: Context, array: types.Array, row: types.Integer, value: Lanes) -> _Intrinsic:
    """array[row] = value."""
    if array.layout != "C" or value != Lanes(array.dtype):
        return None

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: _Values
    ) -> ir.Value:
        pointer = _row_pointer(context, builder, signature, values)
        builder.store(values[2], pointer, align=_ALIGNMENT)
        return context.get_dummy_value()

    return types.void(array, row, value), emit


@intrinsic
def prefetch(typing: Context, array: types.Array, row: types.Integer) -> _Intrinsic:
    """Start to bring array[row] into the cache."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: _Values
    ) -> ir.Value:
        pointer = _row_pointer(context, builder, signature, values)
        address = builder.bitcast(pointer, ir.IntType(8).as_pointer())
        to_read = ir.IntType(32)(0)
        to_keep_close = ir.IntType(32)(3)
        as_data = ir.IntType(32)(1)
        operands = [address, to_read, to_keep_close, as_data]
        kind = ir.FunctionType(ir.VoidType(), [operand.type for operand in operands])
        builder.call(builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind), operands)
        return context.get_dummy_value()

    return types.void(array, row), emit


@intrinsic
def zeros(typing: Context, array: types.Array) -> _Intrinsic:
    """Zero in every lane, in the precision of `array`."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: _Values
    ) -> ir.Value:
        return ir.Constant(context.get_value_type(signature.return_type), None)

    return Lanes(array.dtype)(array), emit


@intrinsic
def any_less(typing: Context, left: Lanes, right: Lanes) -> _Intrinsic:
    """Whether left < right in some lane."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: _Values
    ) -> ir.Value:
        one_bit_a_lane = builder.bitcast(builder.fcmp_ordered("<", *values), ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", one_bit_a_lane, ir.IntType(WIDTH)(0))

    return types.boolean(left, right), emit


def _lanewise(instruction: Callable[[ir.IRBuilder, ir.Value, ir.Value], ir.Value]) -> Compiled:
    """An operation on two vectors, or on a scalar (left) and a vector."""

    @intrinsic
    def operation(typing: Context, left: types.Type, right: Lanes) -> _Intrinsic:
        def emit(
            context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: _Values
        ) -> ir.Value:
            first = _as_vector(context, builder, values[0], left, right)
            return instruction(builder, first, values[1])

        return right(left, right), emit

    return operation


def _choice(comparison: str) -> Compiled:
    """In each lane, a if `a comparison b` holds, and otherwise b."""
    return _lanewise(
        lambda builder, a, b: builder.select(builder.fcmp_ordered(comparison, a, b), a, b)
    )


def _define_arithmetic(instruction: str, *symbols: Callable[..., Any]) -> None:
    """Make Python's `symbols` emit an LLVM instruction when a vector stands on their right."""
    # "contract" lets a product and a sum fuse into one instruction.
    operation = _lanewise(
        lambda builder, a, b: getattr(builder, instruction)(a, b, flags=["contract"])
    )
    for symbol in symbols:
        # numba requires the same parameters of both functions, down to their annotations.
        overload(symbol)(
            lambda a, b: (lambda a, b: operation(a, b)) if isinstance(b, Lanes) else None
        )


minimum = _choice("<")
maximum = _choice(">")
_define_arithmetic("fadd", operator.add, operator.iadd)
_define_arithmetic("fsub", operator.sub, operator.isub)
_define_arithmetic("fmul", operator.mul)
