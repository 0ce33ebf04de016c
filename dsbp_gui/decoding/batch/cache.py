"""Compiled kernels on disk, under a name that follows from all their sources.

numba's own cache watches only the file of the outer function, and raises when it is damaged.
"""

import contextlib
import hashlib
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import caching


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """A kernel's files. Whatever goes wrong with them costs a recompilation, and nothing else."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        sources = sources_digest(function.__module__)
        self._family = f"{function.__module__.rpartition('.')[2]}.{function.__name__}-"
        self._current = f"{self._family}{sources}"
        # In the name, not only in the index: numba writes the index first and reuses data files,
        # so after a failed write a new index could point at old code.
        name = f"{self._current}.py{sys.version_info.major}{sys.version_info.minor}"
        self._cache_file = caching.IndexDataCacheFile(self.cache_path, name, sources)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged pickle can raise anything
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(signature, compiled)
            for file in Path(self.cache_path).glob(f"{self._family}*.nb[ic]"):
                if not file.name.startswith(self._current):
                    file.unlink()


@cache
def sources_digest(module: str) -> str:
    sources = sources_of(module)
    return hashlib.sha256(b"".join(sources[name] for name in sorted(sources))).hexdigest()[:16]


def sources_of(module: str) -> dict[str, bytes]:
    """The text of a module, and of all that it imports from its own package at the top level."""
    package = module.partition(".")[0]
    root = Path(str(sys.modules[package].__file__)).parent.parent
    imports = re.compile(rf"(?m)^(?:from|import) ({package}[\w.]*)(?: import (\([^)]*|.*))?")
    sources: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        stem = root.joinpath(*name.split("."))
        file = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
        if name in sources or (name != module and not file.is_file()):
            continue
        sources[name] = file.read_bytes()
        for parent, members in imports.findall(sources[name].decode()):
            waiting += [parent, *(f"{parent}.{word}" for word in re.findall(r"\w+", members))]
    return sources
