"""How an LLVM vector becomes a numba type, and an LLVM instruction a compiled function."""

import platform
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import config
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

_CACHE_LINE = 64


def _has_few_registers() -> bool:
    features = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
    is_x86 = platform.machine().lower() in ("x86_64", "amd64")
    return is_x86 and "+avx512f" not in features


# Whether this is an x86 without AVX-512, on which vectors are made half as long.
FEW_REGISTERS = _has_few_registers()


def aligned_zeros(rows: int, columns: int, kind: type[np.generic]) -> NDArray[Any]:
    """Zeros that start a cache line, so that no load of a vector straddles two."""
    item = np.dtype(kind).itemsize
    spare = np.zeros(rows * columns + _CACHE_LINE // item, dtype=kind)
    skip = -spare.ctypes.data % _CACHE_LINE // item
    return spare[skip : skip + rows * columns].reshape(rows, columns)


class VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, element: Any, count: int) -> None:
        super().__init__(name=name)
        self.element, self.count = element, count


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: VectorType) -> None:
        element = manager.lookup(kind.element).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, kind.count))


register_model(VectorType)(_VectorModel)


def define_operator(function: Any, result: Any, operand: Any, emit: Callable[..., Any]) -> None:
    """Make an operator on two vectors the instructions which `emit(builder, x, y)` writes."""

    def typer(left: Any, right: Any) -> Any:
        return result if left == right == operand else None

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return emit(builder, *values)

    type_callable(function)(lambda context: typer)
    lower_builtin(function, operand, operand)(generate)


def instruction(signature: Any, emit: Callable[..., Any]) -> Callable[..., Any]:
    """A compiled function that is the instructions which `emit(builder, *values)` writes.

    An array reaches `emit` as the pointer to its data.
    """

    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        values = list(given)
        for place, kind in enumerate(signature.args):
            if isinstance(kind, types.Array):
                values[place] = context.make_array(kind)(context, builder, given[place]).data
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


def address(builder: Any, vector: Any, data: Any, index: Any) -> Any:
    """The pointer to vector number `index` of an array."""
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [index])


def repeated(builder: Any, vector: Any, value: Any) -> Any:
    """A vector with `value` in every place."""
    first = builder.insert_element(vector(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), vector.count)(None))
