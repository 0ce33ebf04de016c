"""How kernels are compiled: serial and without the GIL, so that a thread pool can run them."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from dsbp_gui.decoding.batch.cache import KernelCache

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep the result on disk where that is possible."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    # numba may find no folder that it can write to, and a frozen program has no sources.
    with contextlib.suppress(RuntimeError, OSError):
        compiled._cache = KernelCache(function)
    return cast(_Function, compiled)


def inlined(function: _Function) -> _Function:
    """Compile a part of a kernel. It may not allocate, which spares it reference counting."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(_Function, numba.njit(forceinline=True, error_model="numpy", **options)(function))
