"""A numba type for one float32 a shot, held in vector registers.

Loops over lanes vectorise only when LLVM can prove it safe, and never keep a running value in
registers from one edge to the next. An explicit vector does both, and LLVM fits it to any CPU.
A mask is a uint32 with a bit for each lane. The functions here exist only inside compiled code.
"""

import operator
import platform
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, config
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray


def _lane_count() -> int:
    """Without AVX-512 an x86 has too few registers for 32 shots."""
    features = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
    is_x86 = platform.machine().lower() in ("x86_64", "amd64")
    return 16 if is_x86 and "+avx512f" not in features else 32


LANES = _lane_count()
Lanes = Any
Rows = NDArray[np.float32]

_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_INTEGERS = ir.VectorType(ir.IntType(32), LANES)
_FLAGS = ir.VectorType(ir.IntType(1), LANES)
_BITS = ir.IntType(LANES)
_ALIGNMENT = 64


def allocate(rows: int) -> Rows:
    """Zeros shaped [rows, LANES], aligned so that no load straddles a cache line."""
    spare = np.zeros(rows * LANES + _ALIGNMENT // 4, dtype=np.float32)
    skip = -spare.ctypes.data % _ALIGNMENT // 4
    return spare[skip : skip + rows * LANES].reshape(rows, LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


register_model(_LanesType)(_LanesModel)
_LANES = _LanesType()
_MASK = types.uint32
_ROWS = types.float32[:, ::1]


def _lower(
    function: Any, result: Any, arguments: tuple[Any, ...], emit: Callable[..., Any]
) -> None:
    def typer(*given: Any) -> Any:
        return result if given == arguments else None

    type_callable(function)(lambda context: lambda left, right: typer(left, right))
    lower_builtin(function, *arguments)(lambda context, builder, _, values: emit(builder, *values))


def _instruction(signature: Any, emit: Callable[..., Any]) -> Callable[..., Any]:
    """A compiled function that is the instructions which `emit(builder, *values)` writes."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        values = [
            context.make_array(kind)(context, builder, value).data if kind == _ROWS else value
            for kind, value in zip(signature.args, values, strict=True)
        ]
        result = emit(builder, *values)
        return context.get_dummy_value() if signature.return_type == types.void else result

    # numba reads the number of arguments from the typing function.
    typers = (
        lambda context, a: (signature, generate),
        lambda context, a, b: (signature, generate),
        lambda context, a, b, c: (signature, generate),
    )
    compiled: Callable[..., Any] = intrinsic(typers[len(signature.args) - 1])
    return compiled


def _row(builder: Any, data: Any, row: Any) -> Any:
    return builder.gep(builder.bitcast(data, _FLOATS.as_pointer()), [row])


def _splat(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_FLOATS(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _INTEGERS(None))


def _fused(builder: Any, *operands: Any) -> Any:
    kind = ir.FunctionType(_FLOATS, [_FLOATS] * 3)
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fmuladd.v{LANES}f32")
    return builder.call(function, operands)


def _on_bits(emit: Callable[..., Any]) -> Callable[..., Any]:
    def wrapped(builder: Any, *values: Any) -> Any:
        result = emit(builder, *(builder.bitcast(value, _INTEGERS) for value in values))
        return result if result.type == _FLOATS else builder.bitcast(result, _FLOATS)

    return wrapped


def _each(value: int) -> Any:
    return _INTEGERS([value] * LANES)


def _compare(relation: str) -> Callable[..., Any]:
    return lambda b, x, y: b.zext(b.bitcast(b.fcmp_ordered(relation, x, y), _BITS), ir.IntType(32))


def _exponent_gap(builder: Any, x: Any, y: Any) -> Any:
    return builder.and_(builder.add(builder.sub(x, y), _each(1 << 22)), _each(-(1 << 23)))


_PAIR = (_LANES, _LANES)
_lower(operator.add, _LANES, _PAIR, lambda b, x, y: b.fadd(x, y))
_lower(operator.sub, _LANES, _PAIR, lambda b, x, y: b.fsub(x, y))
_lower(operator.mul, _LANES, _PAIR, lambda b, x, y: b.fmul(x, y))
_lower(operator.truediv, _LANES, _PAIR, lambda b, x, y: b.fdiv(x, y))
_lower(operator.xor, _LANES, _PAIR, _on_bits(lambda b, x, y: b.xor(x, y)))
_lower(operator.lt, _MASK, _PAIR, _compare("<"))
_lower(operator.ge, _MASK, _PAIR, _compare(">="))

splat = _instruction(_LANES(types.float32), _splat)
load = _instruction(_LANES(_ROWS, types.intp), lambda b, a, i: b.load(_row(b, a, i), align=4))
store = _instruction(
    types.void(_ROWS, types.intp, _LANES), lambda b, a, i, x: b.store(x, _row(b, a, i), align=4)
)
multiply_add = _instruction(_LANES(_LANES, _LANES, _LANES), _fused)
where = _instruction(
    _LANES(_MASK, *_PAIR),
    lambda b, mask, x, y: b.select(b.bitcast(b.trunc(mask, _BITS), _FLAGS), x, y),
)
# The second argument where the sign bit of the first is set, else the third.
by_sign = _instruction(
    _LANES(_LANES, *_PAIR),
    lambda b, s, x, y: b.select(b.icmp_signed("<", b.bitcast(s, _INTEGERS), _each(0)), x, y),
)
# x / y to within a rounding or two. On wide vectors the reciprocal estimate beats the divider.
_ESTIMATED = ("arcp", "ninf", "contract") if LANES == 32 else ()
quotient = _instruction(_LANES(*_PAIR), lambda b, x, y: b.fdiv(x, y, flags=_ESTIMATED))
lesser = _instruction(_LANES(*_PAIR), lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
greater = _instruction(_LANES(*_PAIR), lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))
magnitude = _instruction(_LANES(_LANES), _on_bits(lambda b, x: b.and_(x, _each(2**31 - 1))))
sign_bit = _instruction(_LANES(_LANES), _on_bits(lambda b, x: b.and_(x, _each(-(2**31)))))

# The float whose exponent field is the low bits of x.
as_exponent = _instruction(_LANES(_LANES), _on_bits(lambda b, x: b.shl(x, _each(23))))
# For positive x and y: a whole number k within 0.59 of log2(x / y), and y · 2^k.
octaves_between = _instruction(
    _LANES(*_PAIR),
    _on_bits(lambda b, x, y: b.sitofp(b.ashr(_exponent_gap(b, x, y), _each(23)), _FLOATS)),
)
scaled_near = _instruction(
    _LANES(*_PAIR), _on_bits(lambda b, x, y: b.add(y, _exponent_gap(b, x, y)))
)
