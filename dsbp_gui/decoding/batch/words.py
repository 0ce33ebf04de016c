"""Sets of small numbers as rows of 64-bit words. The functions exist only inside compiled code."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from dsbp_gui.decoding.batch.compiler import inlined

Words = NDArray[np.uint64]
ONE = np.uint64(1)


def _counting(emit: Callable[[Any, Any], Any]) -> Callable[[np.uint64], int]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, values[0])

    compiled: Callable[[np.uint64], int] = intrinsic(
        lambda context, word: (types.int64(types.uint64), generate)
    )
    return compiled


lowest = _counting(lambda builder, word: builder.cttz(word, ir.IntType(1)(0)))
population = _counting(lambda builder, word: builder.ctpop(word))


@inlined
def bit(member: int) -> np.uint64:
    """Within its word, which is `member >> 6`."""
    return ONE << np.uint64(member & 63)
