"""The largest code that is accepted."""

from dsbp_gui.errors import InputError

MAX_QUBITS = 20_000
MAX_CHECKS = 40_000
MAX_EDGES = 2_000_000


def require_size(*, qubits: int = 0, checks: int = 0, edges: int = 0) -> None:
    """Refuse an oversized code. Call it before allocating anything of that size."""
    for count, limit, noun in (
        (qubits, MAX_QUBITS, "qubits"),
        (checks, MAX_CHECKS, "checks"),
        (edges, MAX_EDGES, "edges"),
    ):
        if count > limit:
            raise InputError(f"This code has {count:,} {noun}; the limit is {limit:,}.")
