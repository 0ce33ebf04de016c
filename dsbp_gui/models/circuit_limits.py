"""The largest circuit or error model that is accepted."""

from dsbp_gui.codes.limits import MAX_CHECKS
from dsbp_gui.errors import InputError

# With every `repeat` unrolled.
LIMITS = {
    "faults": 1_000_000,
    "detectors": MAX_CHECKS,
    "observables": 1000,
    "edges": 6_000_000,
    "qubits": 100_000,
    "instructions": 3_000_000,
    "gate_targets": 20_000_000,
    "characters": 200_000_000,  # in the blocks of an error model
    "coordinates": 5_000_000,
    "measurements": 4_000_000,  # of a circuit that is sampled
}


def require_size(**counts: int) -> None:
    for name, count in counts.items():
        if count > LIMITS[name]:
            amount = f"{count:,}" if count < 10**18 else "over 10¹⁸"
            raise InputError(
                f"Written out in full, this has {amount} {name.replace('_', ' ')}; the limit is "
                f"{LIMITS[name]:,}."
            )
