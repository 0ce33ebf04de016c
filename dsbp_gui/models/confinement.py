"""Running a function in a process of its own, where Stim can run out of memory or time harmlessly.

Stim cannot be interrupted, and it crashes when it is refused memory. What is imported here must be
light, because the other process imports it too.
"""

import faulthandler
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from dsbp_gui.errors import InputError

MEGABYTES = 700
_Result = TypeVar("_Result")
# The package is registered without running its __init__, which would load numpy and the decoders.
_START = """
import importlib.util, pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
sys.modules["dsbp_gui"] = importlib.util.module_from_spec(importlib.util.find_spec("dsbp_gui"))
from dsbp_gui.models.confinement import serve
serve()
"""
# In the other process, the time that `limits` allows. None in the application's own.
_allowed_seconds: float | None = None


class Exhausted(InputError):
    """The work was stopped at a limit, which the message names."""


def confined(work: Callable[[], _Result], seconds: float) -> _Result:
    """The result of `work`, which must be picklable. The limits hold inside its `with limits()`."""
    path = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
    request = pickle.dumps(path) + pickle.dumps((work, seconds))
    try:
        # With -P, no file in the user's folder can be taken for a module.
        command = [sys.executable, "-P", "-S", "-c", _START]
        ended = subprocess.run(command, input=request, capture_output=True, check=False)
    except OSError as error:
        raise InputError(f"Cannot start a process for Stim: {error.strerror}.") from error
    if ended.returncode:
        raise _failure(ended.returncode, ended.stderr.decode(errors="replace"), seconds)
    answer: _Result | InputError = pickle.loads(ended.stdout)
    if isinstance(answer, InputError):
        raise answer
    return answer


def _failure(status: int, complaint: str, seconds: float) -> InputError:
    if -status == getattr(signal, "SIGPROF", None) or complaint.startswith("Timeout"):
        return Exhausted(f"Stim was stopped after {seconds:.0f} s, the limit for this circuit.")
    if complaint.startswith("Traceback") and "MemoryError" not in complaint:
        return InputError(f"Stim's process failed: {complaint.splitlines()[-1][:200]}")
    return Exhausted(f"Stim ran out of memory on this circuit; the limit is {MEGABYTES:,} MB.")


def serve() -> None:
    """The other process: it reads one request, and writes the result or the refusal."""
    global _allowed_seconds
    work, _allowed_seconds = pickle.load(sys.stdin.buffer)
    try:
        answer = work()
    except InputError as error:
        answer = error
    pickle.dump(answer, sys.stdout.buffer)


@contextmanager
def limits() -> Iterator[None]:
    """Under `confined`, end the process if this block takes too much. Elsewhere, do nothing."""
    if _allowed_seconds is None:
        yield
        return
    with _time_limit(_allowed_seconds), _memory_limit():
        yield


@contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """Processor time where the system can count it, so that a busy machine refuses no more."""
    if sys.platform == "win32":
        faulthandler.dump_traceback_later(seconds, exit=True)
        yield
        faulthandler.cancel_dump_traceback_later()
    else:
        signal.setitimer(signal.ITIMER_PROF, seconds)
        yield
        signal.setitimer(signal.ITIMER_PROF, 0)


@contextmanager
def _memory_limit() -> Iterator[None]:
    """Only Linux enforces one. Elsewhere the time limit bounds the memory too."""
    if sys.platform != "linux":
        yield
        return
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    before, ceiling = resource.getrlimit(resource.RLIMIT_AS)
    in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    allowed = in_use + MEGABYTES * 10**6
    if before != resource.RLIM_INFINITY:
        allowed = min(allowed, before)
    resource.setrlimit(resource.RLIMIT_AS, (allowed, ceiling))
    yield
    resource.setrlimit(resource.RLIMIT_AS, (before, ceiling))
