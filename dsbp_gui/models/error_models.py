"""The faults of a `stim.DetectorErrorModel`, with its blocks unrolled within the limits."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from dsbp_gui.errors import InputError
from dsbp_gui.models.circuit_limits import LIMITS, require_size
from dsbp_gui.models.stim_syntax import require_depth

Coordinates = tuple[tuple[float, ...], ...]
Effect = tuple[int, ...]  # in ascending order: detector i as i, and observable i as ~i


class FaultTable(NamedTuple):
    chances: list[float]
    effects: list[Effect]
    detectors: int
    observables: int
    coordinates: Coordinates


def fault_table(errors: Any) -> FaultTable:
    """The faults of an error model. Those with one effect merge, where the first of them stands."""
    require_size(**_unrolled_size(errors))
    detectors, observables = errors.num_detectors, errors.num_observables
    require_size(detectors=detectors, observables=observables)
    chances: dict[Effect, float] = {}
    edges = 0
    try:
        for chance, effect in _Unroller(detectors, observables).mechanisms(errors):
            if (other := chances.get(effect)) is None:
                other, edges = 0.0, edges + len(effect)
                if edges > LIMITS["edges"]:
                    raise _too_many("edges")
                if len(chances) > LIMITS["faults"]:
                    raise _too_many("faults")
            chances[effect] = chance * (1 - other) + other * (1 - chance)
    except LookupError:  # shifts have overflowed Stim's count of detectors
        raise _too_many("detectors") from None
    kept = {effect: chance for effect, chance in chances.items() if effect and chance}
    places = errors.get_detector_coordinates()
    placed = tuple(tuple(places[detector]) for detector in range(detectors))
    return FaultTable(
        list(kept.values()), list(kept), detectors, observables, placed if any(placed) else ()
    )


def _unrolled_size(errors: Any, depth: int = 0) -> Counter[str]:
    """The instructions and coordinates of a model, and the characters that its blocks unroll to."""
    require_depth(depth)
    size = Counter(instructions=max(len(errors), 1))
    for part in errors:
        if (kind := part.type) == "repeat":
            size["instructions"] -= 1
            for name, count in _unrolled_size(part.body_copy(), depth + 1).items():
                size[name] += part.repeat_count * count
            continue
        if kind == "detector":
            size["coordinates"] += len(part.args_copy())
        if depth:
            size["characters"] += len(str(part))
    return size


class _Unroller:
    """Reads each block once, however often it is repeated."""

    def __init__(self, detectors: int, observables: int) -> None:
        # Effects share these numbers, which would otherwise take most of their memory.
        self._detectors = list(range(detectors))
        self._rows = {f"D{row}": row for row in self._detectors}
        self._rows |= {f"L{row}": ~row for row in range(observables)}

    def mechanisms(self, errors: Any) -> Iterator[tuple[float, Effect]]:
        """The chance and the effect of each error that can happen, in order."""
        shift = 0
        for part in errors:
            if (kind := part.type) == "error":
                if chance := part.args_copy()[0]:
                    yield chance, self._shifted(self._effect(part), shift)
            elif kind == "shift_detectors":
                shift += part.targets_copy()[0]
            elif kind == "repeat" and part.repeat_count:
                body = part.body_copy()
                first = [(p, self._shifted(own, shift)) for p, own in self.mechanisms(body)]
                step = _total_shift(body)
                for turn in range(part.repeat_count):
                    for chance, effect in first:
                        yield chance, self._shifted(effect, turn * step)
                shift += part.repeat_count * step

    def _effect(self, error: Any) -> Effect:
        """The rows that an error names an odd number of times."""
        # Reading the targets as text is several times as quick as asking Stim for each.
        words = str(error).rpartition(")")[2].split()
        named = [self._rows[word] for word in words if word != "^"]
        if len(set(named)) < len(named):
            named = [row for row, count in Counter(named).items() if count % 2]
        return tuple(sorted(named))

    def _shifted(self, effect: Effect, shift: int) -> Effect:
        if not shift:
            return effect
        detectors = self._detectors
        return tuple([row if row < 0 else detectors[row + shift] for row in effect])


def _total_shift(errors: Any) -> int:
    shift = 0
    for part in errors:
        if part.type == "shift_detectors":
            shift += part.targets_copy()[0]
        elif part.type == "repeat":
            shift += part.repeat_count * _total_shift(part.body_copy())
    return shift


def _too_many(name: str) -> InputError:
    return InputError(
        f"Written out in full, this has too many {name}; the limit is {LIMITS[name]:,}."
    )
