"""A numba type for LANES single-precision numbers, one for each person, with the functions that the cycle needs.

Single precision doubles the people in a register, and its rounding is far below the Monte Carlo error. A flag is a
number that is 0 or 1, so that "and" is a product and no lane ever branches.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import intrinsic, lower_builtin, lower_cast, models, register_model, type_callable

from sequela.models.diabetes.patients.kernel.layout import LANES
from sequela.numerics.compiled import helper

Each = Any
"""In a kernel, a number for each person. A plain number beside one stands for the same number for all."""
Rows = Any
"""In a kernel, memory that is indexed by row and gives an `Each`."""

_FLOATS, _WORDS = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(ir.IntType(32), LANES)
_FUSED = ("contract",)  # and no reordering, which would undo the rounding in `exp`
_ROUNDER = 1.5 * 2**23  # adding it leaves the nearest whole number in the lowest bits
_LOG2_E, _LN_2 = math.log2(math.e), math.log(2)


class _EachType(types.Type):
    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if self.unify(context, other) else None

    def unify(self, context: Any, other: Any) -> Any:
        return self if isinstance(other, types.Number) else None


_EACH = _EachType("each_person")
register_model(_EachType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))


def _repeated(builder: Any, vector: Any, value: Any) -> Any:
    one = builder.insert_element(vector(None), value, cgutils.int32_t(0))
    return builder.shuffle_vector(one, one, _WORDS(None))


@lower_cast(types.Number, _EachType)
def _for_all(context: Any, builder: Any, given: Any, wanted: Any, value: Any) -> Any:
    return _repeated(builder, _FLOATS, context.cast(builder, value, given, types.float32))


def _words(number: int) -> Any:
    return _WORDS([number] * LANES)


def _arithmetic(instruction: str, symbol: Callable[[Any, Any], Any]) -> None:
    def typer(left, right):  # type: ignore[no-untyped-def]  # numba reads the signature
        return _EACH(_EACH, _EACH) if _EACH in (left, right) else None

    type_callable(symbol)(lambda context: typer)
    lower_builtin(symbol, _EachType, _EachType)(
        lambda context, builder, signature, operands: getattr(builder, instruction)(*operands, flags=_FUSED)
    )


for _name in ("add", "sub", "mul", "truediv"):
    for _symbol in (_name, f"i{_name}"):
        _arithmetic(f"f{_name[-3:]}", getattr(operator, _symbol))


def _of_two(build: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def function(typing: Any, left: Any, right: Any) -> Any:
        return _EACH(_EACH, _EACH), lambda context, builder, signature, operands: build(builder, *operands)

    return function


@_of_two
def below(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), _FLOATS([1.0] * LANES), _FLOATS(None))


@_of_two
def least(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), left, right)


@_of_two
def most(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


@_of_two
def either(builder: Any, left: Any, right: Any) -> Any:
    """Of two flags. LLVM would make `row = most(row, flag)` a masked store, which AMD's processors do very slowly."""
    return builder.bitcast(builder.or_(builder.bitcast(left, _WORDS), builder.bitcast(right, _WORDS)), _FLOATS)


@_of_two
def _doubled(builder: Any, number: Any, times: Any) -> Any:
    """The number times a power of two, which is in the lowest bits of `times`."""
    exponent = builder.shl(builder.bitcast(times, _WORDS), _words(23))
    return builder.bitcast(builder.add(builder.bitcast(number, _WORDS), exponent), _FLOATS)


@_of_two
def _doublings(builder: Any, number: Any, start: Any) -> Any:
    """How many whole times `start` can be doubled without passing the number."""
    distance = builder.sub(builder.bitcast(number, _WORDS), builder.bitcast(start, _WORDS))
    return builder.sitofp(builder.ashr(distance, _words(23)), _FLOATS)


@intrinsic
def anyone(typing: Any, flags: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">", operands[0], _FLOATS(None)), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(_EACH), generate


@intrinsic
def uniform(typing: Any, keys: Any, salt: Any) -> Any:
    """From 0 up to 1: a hash of the person's key and of the salt of a year and an event. Both are already random."""

    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        bits = builder.xor(builder.bitcast(operands[0], _WORDS), _repeated(builder, _WORDS, operands[1]))
        bits = builder.mul(bits, _words(0x21F0AAAD))
        bits = builder.mul(builder.xor(bits, builder.lshr(bits, _words(15))), _words(0x735A2D97))
        whole = builder.sitofp(builder.lshr(bits, _words(8)), _FLOATS)
        return builder.fmul(whole, _FLOATS([2.0**-24] * LANES), flags=_FUSED)

    return _EACH(_EACH, types.uint32), generate


@intrinsic
def rows_of(typing: Any, memory: Any, first: Any) -> Any:
    """The rows of an array from `layout.aligned`, from this one on."""
    pointer = types.CPointer(_EACH)

    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        data = context.make_array(memory)(context, builder, operands[0]).data
        return builder.gep(builder.bitcast(data, context.get_value_type(pointer)), [operands[1]])

    return pointer(memory, types.intp), generate


@helper
def exp(x: Each) -> Each:
    """Good to 3 parts in 10 million."""
    return _power_of_two(least(most(x * _LOG2_E, -100.0), 100.0))


@helper
def chance_of(hazard: Each) -> Each:
    """1 - exp(-hazard), and exactly 0 for a hazard of 0."""
    return 1.0 - _power_of_two(most(hazard * -_LOG2_E, -100.0))


@helper
def _power_of_two(x: Each) -> Each:
    rounded = x + _ROUNDER
    rest = x - (rounded - _ROUNDER)
    tail = 0.05550732 + rest * (0.009671513 + rest * 0.001326472)
    return _doubled(1.0 + rest * (0.69314698 + rest * (0.24022242 + rest * tail)), rounded)


@helper
def log(x: Each) -> Each:
    """Of a number above 0, by the series of the inverse hyperbolic tangent."""
    doublings = _doublings(x, math.sqrt(0.5))
    near_one = _doubled(x, _ROUNDER - doublings)
    z = (near_one - 1.0) / (near_one + 1.0)
    square = z * z
    return doublings * _LN_2 + z * (2.0 + square * (2 / 3 + square * (2 / 5 + square * (2 / 7))))
