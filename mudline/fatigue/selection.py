"""`values[flags]` for compiled code, eight values an instruction where the processor allows."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

_LANES = 8


@intrinsic
def _can_pack(typing: Any) -> Any:
    """Whether the code is being compiled for a processor with AVX-512."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        _, _, features = context.codegen().magic_tuple()
        return context.get_constant(types.boolean, "+avx512f" in features)

    return types.boolean(), emit


@intrinsic
def _select_lanes(typing: Any, values: Any, flags: Any, at: Any, out: Any, to: Any) -> Any:
    """Pack the flagged ones of values[at:at + 8] into out[to:to + 8]; return their number.

    Numba has no vector types, so this emits LLVM's `vector.compress`. That is valid on any
    processor, but slower than a plain loop where it is not a single instruction.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def lanes(array: int, index: int, element: Any) -> Any:
            view = context.make_array(signature.args[array])(context, builder, arguments[array])
            address = builder.gep(view.data, [arguments[index]])
            return builder.bitcast(address, ir.VectorType(element, _LANES).as_pointer())

        def call(name: str, *operands: Any) -> Any:
            kind = ir.FunctionType(operands[0].type, [operand.type for operand in operands])
            function = cgutils.get_or_insert_function(builder.module, kind, name)
            return builder.call(function, operands)

        numbers = builder.load(lanes(0, 2, ir.DoubleType()), align=1)
        octets = builder.load(lanes(1, 2, ir.IntType(8)), align=1)
        mask = builder.icmp_unsigned("!=", octets, octets.type(None))
        unused = numbers.type(ir.Undefined)
        packed = call("llvm.experimental.vector.compress.v8f64", numbers, mask, unused)
        builder.store(packed, lanes(3, 4, ir.DoubleType()), align=1)
        bits = builder.zext(builder.bitcast(mask, ir.IntType(_LANES)), ir.IntType(64))
        return call("llvm.ctpop.i64", bits)

    return types.int64(values, flags, types.int64, out, types.int64), emit


@njit(cache=True, nogil=True)
def select(values: NDArray[np.float64], flags: NDArray[np.bool_], out: NDArray[np.float64]) -> int:
    """Copy the flagged values to the front of `out`, and return their number.

    All arrays are contiguous and at least as long as `values`. `out` may be `values` itself.
    """
    whole: int = values.size - values.size % _LANES if _can_pack() else 0  # type: ignore[call-arg]
    packed = 0
    for i in range(0, whole, _LANES):
        packed += _select_lanes(values, flags, i, out, packed)
    found = np.uint64(packed)
    for j in range(np.uint64(whole), np.uint64(values.size)):
        out[found] = values[j]
        found += np.uint64(flags[j])
    return int(np.int64(found))
