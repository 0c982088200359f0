"""Arithmetic on all the strata at once. LLVM unrolls so short a loop and then leaves it without SIMD."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from sequela.models.gonorrhea.transmission.kernel.layout import STRATA

_ROW = ir.VectorType(ir.DoubleType(), STRATA)


@intrinsic  # type: ignore[untyped-decorator]
def add_multiple(typing: Any, target: Any, factor: Any, source: Any) -> Any:
    """In a kernel, `add_multiple(target, factor, source)` is `target += factor * source` for two contiguous rows."""

    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        def start(place: int) -> Any:
            array = context.make_array(signature.args[place])(context, builder, operands[place])
            return builder.bitcast(array.data, _ROW.as_pointer())

        first = builder.insert_element(_ROW(None), operands[1], cgutils.int32_t(0))
        factors = builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, STRATA)(None))
        added = builder.fmul(factors, builder.load(start(2), align=8), flags=("contract",))
        builder.store(builder.fadd(builder.load(start(0), align=8), added, flags=("contract",)), start(0), align=8)
        return context.get_dummy_value()

    return types.none(target, types.float64, source), generate
