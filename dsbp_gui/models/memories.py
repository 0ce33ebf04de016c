"""Stim's generated memory experiments, by name."""

import re
from functools import lru_cache

from dsbp_gui.errors import InputError
from dsbp_gui.models import circuits
from dsbp_gui.models.circuit_limits import LIMITS
from dsbp_gui.models.detectors import DetectorModel, from_stim
from dsbp_gui.wording import counted

FAMILIES = {
    "repetition": "repetition_code:memory",
    "surface": "surface_code:rotated_memory_z",
    "colour": "color_code:memory_xyz",
}
USUAL_NOISE = 0.005
LISTED_NAMES = (
    "repetition-circuit-3",
    "surface-circuit-3",
    "surface-circuit-5",
    "colour-circuit-3",
)
NAME = re.compile(
    r"(repetition|surface|colou?r)-circuit-([0-9]{1,9})(?:-r([0-9]{1,12}))?"
    r"(?:-p([0-9]*\.?[0-9]+(?:e-[0-9]{1,2})?))?"
)
_NOISES = (
    "after_clifford_depolarization",
    "before_round_data_depolarization",
    "before_measure_flip_probability",
    "after_reset_flip_probability",
)
_LARGEST_DISTANCE, _MOST_NOISE = 199, 0.5


@lru_cache(maxsize=8)
def memory(family: str, distance: int, rounds: int, noise: float) -> DetectorModel:
    """A memory experiment in which all four of Stim's kinds of noise have one strength."""
    if not 2 <= distance <= _LARGEST_DISTANCE:
        raise InputError(f"The distance must be from 2 to {_LARGEST_DISTANCE}, not {distance:,}.")
    if not 1 <= rounds <= (most := LIMITS["detectors"]):
        raise InputError(f"The number of rounds must be from 1 to {most:,}, not {rounds:,}.")
    if not 0 < noise <= _MOST_NOISE:
        raise InputError(f"The noise must be above 0 and at most {_MOST_NOISE}, not {noise:g}.")
    with circuits.stims_refusals():
        circuit = circuits.stim_module().Circuit.generated(
            FAMILIES[family], distance=distance, rounds=rounds, **dict.fromkeys(_NOISES, noise)
        )
    name = f"{family}-circuit-{distance}"
    if rounds != distance:
        name += f"-r{rounds}"
    if noise != USUAL_NOISE:
        name += f"-p{noise:.12g}"
    description = (
        f"Stim's {family}-code memory at distance {distance}: {counted(rounds, 'round')}, with "
        f"noise {noise:g} on every gate, reset and measurement."
    )
    return from_stim(circuit, name, description)


def named_memory(name: re.Match[str]) -> DetectorModel:
    family, distance, rounds, noise = name.groups()
    return memory(
        family.replace("color", "colour"),
        int(distance),
        int(rounds or distance),
        float(noise or USUAL_NOISE),
    )
