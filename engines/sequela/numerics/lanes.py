"""A numba type for LANES numbers side by side, on which arithmetic is one SIMD operation.

With it the kernel reads as if it followed one cohort, and follows LANES of them. LLVM's own vectorizer does
not do this reliably: it gives up on any loop whose reads and writes it cannot prove to be apart.
"""

import math
import operator
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import intrinsic, lower_cast, models, overload, register_model

from sequela.base.frozen import Array

LANES = 4
Lanes = Any
"""In a kernel, a value of the type below. A plain number beside one stands for the same number in each lane."""

_BYTES = 8 * LANES
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_FLAGS = ("contract",)  # a multiplication and an addition may be fused


class _LanesType(types.Type):
    bitwidth = 8 * _BYTES

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Number) else None

    def unify(self, context: Any, other: Any) -> Any:
        return self if isinstance(other, types.Number) else None


_LANES = _LanesType("lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


@lower_cast(types.Number, _LanesType)
def _spread(context: Any, builder: Any, given: Any, wanted: Any, value: Any) -> Any:
    number = context.cast(builder, value, given, types.float64)
    first = builder.insert_element(_VECTOR(None), number, cgutils.int32_t(0))
    return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, LANES)(None))


def _define(instruction: str, *operators: Callable[[Any, Any], Any]) -> None:
    @intrinsic
    def compute(typing: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
            return getattr(builder, instruction)(*operands, flags=_FLAGS)

        return _LANES(_LANES, _LANES), generate

    def choose(left, right):  # type: ignore[no-untyped-def]  # numba wants this to match the lambda exactly
        return (lambda left, right: compute(left, right)) if _LANES in (left, right) else None

    for each in operators:
        overload(each, jit_options={"forceinline": True})(choose)


_define("fadd", operator.add, operator.iadd)
_define("fsub", operator.sub, operator.isub)
_define("fmul", operator.mul, operator.imul)
_define("fdiv", operator.truediv)


@intrinsic
def side_by_side(typing: Any, one: Any, two: Any, three: Any, four: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        lanes = _VECTOR(None)
        for lane, number in enumerate(operands):
            lanes = builder.insert_element(lanes, number, cgutils.int32_t(lane))
        return lanes

    return _LANES(*[types.float64] * LANES), generate


@intrinsic
def sum_of_lanes(typing: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        double = ir.DoubleType()
        name, kind = f"llvm.vector.reduce.fadd.v{LANES}f64", ir.FunctionType(double, [double, _VECTOR])
        reduce = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(reduce, [double(-0.0), operands[0]], fastmath=("reassoc",))

    return types.float64(_LANES), generate


@intrinsic
def at_least_zero(typing: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        zeros = _VECTOR(None)
        return builder.select(builder.fcmp_ordered("<", operands[0], zeros), zeros, operands[0])

    return _LANES(_LANES), generate


class _RecordType(types.Record):
    @property
    def dtype(self) -> Any:
        """NumPy has no type for lanes, and numba asks for this only to learn the size."""
        return np.dtype((np.void, self.size))


register_model(_RecordType)(models.RecordModel)


def record_view(fields: Mapping[str, tuple[int, ...]], plain: Mapping[str, tuple[int, ...]] | None = None) -> Any:
    """A function, for kernels, that sees `aligned_rows` as a record: these fields of lanes, and then the plain ones.

    For loops that treat fields alike, its field `rows` covers all the lanes, and `numbers` covers everything.
    """
    members, end = [], 0
    for kind, size, shapes in ((_LANES, _BYTES, fields), (types.float64, 8, plain or {})):
        for name, shape in shapes.items():
            members.append((name, {"type": types.NestedArray(kind, shape) if shape else kind, "offset": end}))
            end += size * math.prod(shape)
    members.append(("rows", {"type": types.NestedArray(_LANES, (end // _BYTES,)), "offset": 0}))
    members.append(("numbers", {"type": types.NestedArray(types.float64, (end // 8,)), "offset": 0}))
    record = _RecordType(members, end, aligned=True)

    @intrinsic
    def view(typing: Any, memory: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
            start = context.make_array(memory)(context, builder, operands[0]).data
            return builder.bitcast(start, context.get_value_type(record))

        return record(memory), generate

    return view


def aligned_rows(rows: int) -> Array:
    """Zeros of shape (rows, LANES). SIMD loads need each row to start at a multiple of its size."""
    spare = np.zeros((rows + 1) * LANES)
    skip = -spare.ctypes.data % _BYTES // 8
    return spare[skip : skip + rows * LANES].reshape(rows, LANES)
