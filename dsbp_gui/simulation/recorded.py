"""Decoding all the shots of a file, to find those on which our decoder or another one fails."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes.arrays import Bits, Floats, Mask
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.errors import Checkpoint, never_cancel
from dsbp_gui.formats.events import Events
from dsbp_gui.formats.shot_bits import bytes_for, packed, unpacked
from dsbp_gui.models.faults import Observed
from dsbp_gui.models.judging import Verdict
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.census import LISTED_FAILURES
from dsbp_gui.simulation.planning import chunk_size
from dsbp_gui.simulation.remedy import needs_remedy, remedy_sentence, stall_remark
from dsbp_gui.wording import counted

Selection = Literal["only theirs", "only ours", "both", "differing", "failed", "stalled", "all"]


@dataclass(frozen=True)
class RecordedShot:
    number: int  # from 0, as Stim's arrays count
    lit: tuple[int, ...]
    observed: Observed | None
    verdict: Verdict | None  # on our answer
    iterations: int
    confidence: float | None = None  # if our decoder is an ensemble

    @property
    def order(self) -> int:
        return self.number


@dataclass(frozen=True, eq=False)
class DecodedEvents:
    model: FaultModel
    settings: DecoderSettings
    events: Events
    converged: Mask
    used_osd: Mask
    predictions: Bits  # our observables, packed; where BP gave up, those of its last estimate
    iterations: NDArray[np.int32]
    confidence: Floats  # NaN where there is no tally

    @cached_property
    def wrong(self) -> Mask:
        """The shots in which we are known to predict an observable wrongly."""
        return _differ(self.predictions, self.events.observables)

    @property
    def failed(self) -> Mask:
        return self.wrong | ~self.converged

    @cached_property
    def selections(self) -> dict[Selection, Mask]:
        """The sets of shots that can be told apart with these files, the most telling first."""
        theirs, actual = self.events.predictions, self.events.observables
        found: dict[Selection, Mask] = {}
        if theirs is not None and actual is not None:
            they_fail = _differ(theirs, actual)
            found["only theirs"] = they_fail & ~self.failed
            found["only ours"] = self.failed & ~they_fail
            found["both"] = they_fail & self.failed
        elif theirs is not None:
            found["differing"] = _differ(theirs, self.predictions)
        if actual is not None:
            found["failed"] = self.failed
        found["stalled"] = self.used_osd | ~self.converged
        found["all"] = np.ones_like(self.converged)
        return found

    @property
    def their_failures(self) -> Mask | None:
        """None without the other decoder's predictions, or without the true observables."""
        if "both" not in self.selections:
            return None
        return self.selections["only theirs"] | self.selections["both"]

    def shots(self, which: Selection) -> list[RecordedShot]:
        """The first `LISTED_FAILURES` shots of a selection."""
        numbers = np.flatnonzero(self.selections[which])[:LISTED_FAILURES]
        return [self._shot(number) for number in numbers.tolist()]

    @property
    def summary(self) -> str:
        """How our decoder fared."""
        unconverged = int((~self.converged).sum())
        logical = int((self.wrong & self.converged).sum())
        solved = int(self.used_osd.sum())
        of_all = f"of {counted(self.events.count, 'shot')} in {self.events.name}"
        if self.events.observables is None:
            text = f"{self.events.count - unconverged:,} {of_all} got an answer."
        else:
            text = (
                f"{unconverged + logical:,} {of_all} fail: {logical:,} predict an observable "
                "wrongly"
            )
            if unconverged or not solved:
                text += f", and {unconverged:,} did not converge"
            text += "."
        if solved:
            text += f" BP did not converge on {solved:,}, which OSD then solved."
        if self.events.observables is None:
            text += (
                " No flipped observables were found with them, so wrong answers cannot be told "
                "from right ones."
            )
        return text

    @property
    def comparison(self) -> str:
        """How the other decoder fared beside ours, or "" if there is none."""
        counts = {which: int(mask.sum()) for which, mask in self.selections.items()}
        if "differing" in counts:
            return f"Their predictions differ from ours on {counted(counts['differing'], 'shot')}."
        if "both" not in counts:
            return ""
        if not (counts["only theirs"] or counts["only ours"]):
            return (
                "Theirs fails on just the same shots."
                if counts["both"]
                else "Theirs fails on no shot either."
            )
        text = (
            f"Only theirs fails on {counted(counts['only theirs'], 'shot')}, only ours on "
            f"{counts['only ours']:,}, and both on {counts['both']:,}."
        )
        if lucky := int((self.failed & ~self.wrong).sum()):
            text += f" Of our failures, {lucky:,} did not converge but predict rightly."
        return text

    def remedy(self, *, flag: bool) -> str:
        """What to do if most failures did not converge, or "". `flag` is for the command line."""
        failures, unconverged = int(self.failed.sum()), int((~self.converged).sum())
        if self.events.observables is not None:
            return stall_remark(failures, unconverged, self.settings, flag=flag)
        # Without observables, it is not known what share of the failures these are.
        if needs_remedy(failures, unconverged, self.settings):
            return remedy_sentence(flag=flag)
        return ""

    def _shot(self, number: int) -> RecordedShot:
        lit, observed = shot_in(self.model, self.events, number)
        verdict = None
        if not self.converged[number]:
            verdict = Verdict.NOT_CONVERGED
        elif observed is not None:
            verdict = Verdict.LOGICAL if self.wrong[number] else Verdict.CORRECTED
        confidence = None if np.isnan(self.confidence[number]) else float(self.confidence[number])
        return RecordedShot(
            number, lit, observed, verdict, int(self.iterations[number]), confidence
        )


def shot_in(
    model: FaultModel, events: Events, number: int
) -> tuple[tuple[int, ...], Observed | None]:
    """The lit checks of one shot, and its observables if they are known."""
    lit = _ones(events.detectors[number], model.checks)
    if events.observables is None:
        return lit, None
    return lit, Observed(_ones(events.observables[number], model.observables.rows))


def their_answer(model: FaultModel, events: Events, number: int) -> str:
    """A sentence on what the other decoder predicts for one shot, or "" if there is none."""
    if events.predictions is None:
        return ""
    predicted = _ones(events.predictions[number], model.observables.rows)
    flips = " ".join(f"L{row}" for row in predicted)
    text = f"Theirs predicts a flip of {flips}" if predicted else "Theirs predicts no flip"
    observed = shot_in(model, events, number)[1]
    if observed is None:
        return f"{text}."
    return f"{text}, which is {'right' if predicted == observed.flipped else 'wrong'}."


def decode_events(
    model: FaultModel,
    settings: DecoderSettings,
    events: Events,
    checkpoint: Checkpoint = never_cancel,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> DecodedEvents:
    # Imported here so that numba loads on the thread that does the work.
    from dsbp_gui.decoding.batch.decoder import BatchDecoder

    decoder, size = BatchDecoder(model, settings), chunk_size(model, settings)
    converged, used_osd = np.zeros((2, events.count), dtype=np.bool_)
    iterations = np.zeros(events.count, dtype=np.int32)
    confidence = np.full(events.count, np.nan)
    observables = model.observables.rows if model.names_observables else 0
    predictions = np.zeros((events.count, bytes_for(observables)), dtype=np.uint8)
    for start in range(0, events.count, size):
        checkpoint()
        part = slice(start, start + size)
        result = decoder.decode(unpacked(events.detectors[part], model.checks))
        converged[part], used_osd[part] = result.converged, result.used_osd
        iterations[part], confidence[part] = result.iterations, result.confidence
        if observables:
            predictions[part] = packed(model.observables.of_many(result.values))
        progress(min(start + size, events.count), events.count)
    return DecodedEvents(
        model, settings, events, converged, used_osd, predictions, iterations, confidence
    )


def _ones(row: Bits, count: int) -> tuple[int, ...]:
    return tuple(np.flatnonzero(unpacked(row, count)).tolist())


def _differ(rows: Bits, others: Bits | None) -> Mask:
    if others is None:
        return np.zeros(len(rows), dtype=np.bool_)
    return np.asarray((rows != others).any(axis=1))
