"""A numba type for one float32 a shot, held in vector registers.

Loops over lanes vectorise only when LLVM can prove it safe, and never keep a running value in
registers from one edge to the next. An explicit vector does both, and LLVM fits it to any CPU.
A mask is a uint32 with a bit for each lane. The functions here exist only inside compiled code.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numpy.typing import NDArray

from dsbp_gui.decoding.batch.vectors import (
    FEW_REGISTERS,
    VectorType,
    address,
    aligned_zeros,
    define_operator,
    instruction,
    repeated,
)

LANES = 16 if FEW_REGISTERS else 32
Lanes = Any
Rows = NDArray[np.float32]

_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_INTEGERS = ir.VectorType(ir.IntType(32), LANES)
_FLAGS = ir.VectorType(ir.IntType(1), LANES)
_BITS = ir.IntType(LANES)
_LANES = VectorType("Lanes", types.float32, LANES)
_MASK = types.uint32
_ROWS = types.float32[:, ::1]


def allocate(rows: int) -> Rows:
    return aligned_zeros(rows, LANES, np.float32)


def _row(builder: Any, data: Any, row: Any) -> Any:
    return address(builder, _FLOATS, data, row)


def _call(builder: Any, name: str, *operands: Any) -> Any:
    kind = ir.FunctionType(_FLOATS, [_FLOATS] * len(operands))
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f32")
    return builder.call(function, operands)


def _store(builder: Any, data: Any, row: Any, value: Any) -> Any:
    if FEW_REGISTERS:
        # Or LLVM makes a masked store of a choice between old and new, ten times as slow on AMD.
        value = _call(builder, "arithmetic.fence", value)
    return builder.store(value, _row(builder, data, row), align=4)


def _on_bits(emit: Callable[..., Any]) -> Callable[..., Any]:
    def wrapped(builder: Any, *values: Any) -> Any:
        result = emit(builder, *(builder.bitcast(value, _INTEGERS) for value in values))
        return result if result.type == _FLOATS else builder.bitcast(result, _FLOATS)

    return wrapped


def _each(value: int) -> Any:
    return _INTEGERS([value] * LANES)


def _compare(relation: str) -> Callable[..., Any]:
    return lambda b, x, y: b.zext(b.bitcast(b.fcmp_ordered(relation, x, y), _BITS), ir.IntType(32))


def _as_signs(builder: Any, mask: Any) -> Any:
    shifts = _INTEGERS([31 - lane for lane in range(LANES)])
    return builder.bitcast(builder.shl(repeated(builder, _INTEGERS, mask), shifts), _FLOATS)


def _exponent_gap(builder: Any, x: Any, y: Any) -> Any:
    return builder.and_(builder.add(builder.sub(x, y), _each(1 << 22)), _each(-(1 << 23)))


_PAIR = (_LANES, _LANES)
define_operator(operator.add, _LANES, _LANES, lambda b, x, y: b.fadd(x, y))
define_operator(operator.sub, _LANES, _LANES, lambda b, x, y: b.fsub(x, y))
define_operator(operator.mul, _LANES, _LANES, lambda b, x, y: b.fmul(x, y))
define_operator(operator.truediv, _LANES, _LANES, lambda b, x, y: b.fdiv(x, y))
define_operator(operator.xor, _LANES, _LANES, _on_bits(lambda b, x, y: b.xor(x, y)))
define_operator(operator.lt, _MASK, _LANES, _compare("<"))
define_operator(operator.ge, _MASK, _LANES, _compare(">="))

splat = instruction(_LANES(types.float32), lambda b, x: repeated(b, _FLOATS, x))
load = instruction(_LANES(_ROWS, types.intp), lambda b, a, i: b.load(_row(b, a, i), align=4))
store = instruction(types.void(_ROWS, types.intp, _LANES), _store)
multiply_add = instruction(_LANES(_LANES, _LANES, _LANES), lambda b, *x: _call(b, "fmuladd", *x))
# Lanes whose sign bits are a mask, for `by_sign`. Without AVX-512, `where` is slow unless its mask
# comes straight from a comparison.
as_signs = instruction(_LANES(_MASK), _as_signs)
where = instruction(
    _LANES(_MASK, *_PAIR),
    lambda b, mask, x, y: b.select(b.bitcast(b.trunc(mask, _BITS), _FLAGS), x, y),
)
# The second argument where the sign bit of the first is set, else the third.
by_sign = instruction(
    _LANES(_LANES, *_PAIR),
    lambda b, s, x, y: b.select(b.icmp_signed("<", b.bitcast(s, _INTEGERS), _each(0)), x, y),
)
# x / y to within a rounding or two. On wide vectors the reciprocal estimate beats the divider.
_ESTIMATED = () if FEW_REGISTERS else ("arcp", "ninf", "contract")
quotient = instruction(_LANES(*_PAIR), lambda b, x, y: b.fdiv(x, y, flags=_ESTIMATED))
lesser = instruction(_LANES(*_PAIR), lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
greater = instruction(_LANES(*_PAIR), lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))
magnitude = instruction(_LANES(_LANES), _on_bits(lambda b, x: b.and_(x, _each(2**31 - 1))))
sign_bit = instruction(_LANES(_LANES), _on_bits(lambda b, x: b.and_(x, _each(-(2**31)))))

# The float whose exponent field is the low bits of x.
as_exponent = instruction(_LANES(_LANES), _on_bits(lambda b, x: b.shl(x, _each(23))))
# For positive x and y: a whole number k within 0.59 of log2(x / y), and y · 2^k.
octaves_between = instruction(
    _LANES(*_PAIR),
    _on_bits(lambda b, x, y: b.sitofp(b.ashr(_exponent_gap(b, x, y), _each(23)), _FLOATS)),
)
scaled_near = instruction(
    _LANES(*_PAIR), _on_bits(lambda b, x, y: b.add(y, _exponent_gap(b, x, y)))
)
