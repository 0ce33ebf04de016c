"""Decoding all the shots of a file, to find those that fail."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes.arrays import Mask
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.errors import Checkpoint, never_cancel
from dsbp_gui.formats.events import Events, unpacked
from dsbp_gui.models.faults import Observed
from dsbp_gui.models.judging import Verdict
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.census import LISTED_FAILURES
from dsbp_gui.simulation.planning import chunk_size
from dsbp_gui.wording import counted

Selection = Literal["failed", "stalled", "all"]


@dataclass(frozen=True)
class RecordedShot:
    number: int  # from 0, as Stim's arrays count
    lit: tuple[int, ...]
    observed: Observed | None
    verdict: Verdict | None
    iterations: int

    @property
    def order(self) -> int:
        return self.number


@dataclass(frozen=True, eq=False)
class DecodedEvents:
    model: FaultModel
    events: Events
    converged: Mask
    used_osd: Mask
    wrong: Mask  # an observable is predicted wrongly
    iterations: NDArray[np.int32]

    @property
    def failed(self) -> Mask:
        return self.wrong | ~self.converged

    def shots(self, which: Selection) -> list[RecordedShot]:
        """The first `LISTED_FAILURES` of them."""
        chosen = self.chosen(which)
        return [self._shot(number) for number in np.flatnonzero(chosen)[:LISTED_FAILURES].tolist()]

    def chosen(self, which: Selection) -> Mask:
        stalled = self.used_osd | ~self.converged
        return {"failed": self.failed, "stalled": stalled, "all": np.ones_like(stalled)}[which]

    @property
    def summary(self) -> str:
        unconverged, logical = (
            int((~self.converged).sum()),
            int((self.wrong & self.converged).sum()),
        )
        of_all = f"of {counted(self.events.count, 'shot')} in {self.events.name}"
        solved = int(self.used_osd.sum())
        by_osd = f" BP did not converge on {solved:,}, which OSD then solved." * bool(solved)
        if self.events.observables is None:
            return (
                f"{unconverged:,} {of_all} got no answer.{by_osd} No flipped observables were "
                "found with them, so wrong answers cannot be told from right ones."
            )
        stalled = f", and {unconverged:,} did not converge" * bool(unconverged or not solved)
        return (
            f"{unconverged + logical:,} {of_all} fail: {logical:,} predict an observable wrongly"
            f"{stalled}.{by_osd}"
        )

    def _shot(self, number: int) -> RecordedShot:
        lit, observed = shot_in(self.model, self.events, number)
        verdict = (
            None
            if observed is None
            else (Verdict.CORRECTED, Verdict.LOGICAL)[int(self.wrong[number])]
        )
        verdict = verdict if self.converged[number] else Verdict.NOT_CONVERGED
        return RecordedShot(number, lit, observed, verdict, int(self.iterations[number]))


def shot_in(
    model: FaultModel, events: Events, number: int
) -> tuple[tuple[int, ...], Observed | None]:
    """Its lit checks, and its observables."""
    lit = tuple(np.flatnonzero(unpacked(events.detectors[number], model.checks)).tolist())
    if events.observables is None:
        return lit, None
    flips = unpacked(events.observables[number], model.observables.rows)
    return lit, Observed(tuple(np.flatnonzero(flips).tolist()))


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
    converged, used_osd, wrong = np.zeros((3, events.count), dtype=np.bool_)
    iterations = np.zeros(events.count, dtype=np.int32)
    for start in range(0, events.count, size):
        checkpoint()
        part = slice(start, start + size)
        result = decoder.decode(unpacked(events.detectors[part], model.checks))
        converged[part], iterations[part], _, used_osd[part] = result
        if events.observables is not None:
            truth = unpacked(events.observables[part], model.observables.rows)
            wrong[part] = (model.observables.of_many(result.values) != truth).any(axis=1)
        progress(min(start + size, events.count), events.count)
    return DecodedEvents(model, events, converged, used_osd, wrong, iterations)
