"""A recorded run as a trace, so that every tool can step through it as through one of ours."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dsbp_gui.codes.arrays import Bits, Indices, Paulis
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.audit.differences import Mismatch
from dsbp_gui.decoding.audit.examination import Examination, examine
from dsbp_gui.decoding.audit.recorded import RecordedRun
from dsbp_gui.decoding.audit.replay import Comparison, Replay
from dsbp_gui.decoding.schedules import MessageOrder
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.decoding.stages import Answer, BpRun, PostStage, PostStep, Snapshot, Stage
from dsbp_gui.decoding.trace import Trace, run_trace
from dsbp_gui.errors import Checkpoint, never_cancel
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.phrases import operator

DECODER_NAME = "The recorded decoder"
_TIED = 1e-3  # log beliefs this close may be decided either way


@dataclass(frozen=True, eq=False)
class AuditedRun(BpRun):
    """Someone else's run. Its setup is the sound BP that it is held against.

    Attributes:
        differing: Every comparison in which a recorded number does not follow.
        chaotic_from: The iteration from which its beliefs could not be judged, if there is one.
    """

    examination: Examination
    differing: tuple[Comparison, ...]
    chaotic_from: int | None

    @property
    def recorded(self) -> RecordedRun:
        return self.examination.trial.read.run

    @property
    def has_beliefs(self) -> bool:
        return self.recorded.iterations > 0

    @cached_property
    def order(self) -> MessageOrder:
        if self.recorded.has_messages:
            return super().order
        never = np.full(self.setup.model.edges, -1)
        return MessageOrder(0, "all", never, never)

    def stray_message(self, kind: str, iteration: int, edge: int) -> float | None:
        for comparison in self.differing:
            if (comparison.kind, comparison.iteration) == (kind, iteration):
                for got in comparison.got[comparison.differs & (comparison.places == edge)]:
                    return float(got)
        return None


class RecordedAnswer(PostStage):
    """An estimate that is not the hard decision of the run's last beliefs."""

    label = "Answer"

    def __init__(self, model: FaultModel, values: Paulis, syndrome: Bits) -> None:
        self._model, self.values = model, values
        self.is_solution = np.array_equal(model.syndrome(values), syndrome)

    def tell(self) -> tuple[PostStep, ...]:
        sentence = (
            f"The recorded answer is {operator(self._model, self.values)}, which is not the last "
            f"hard decision. It {'explains' if self.is_solution else 'does not explain'} the "
            "syndrome."
        )
        return (PostStep(sentence, estimate=self.values),)


def audited_run(trace: Trace) -> AuditedRun | None:
    """The trace's run, if it is a recorded one."""
    run = trace.runs[0]
    return run if isinstance(run, AuditedRun) else None


def recorded_trace(
    recorded: RecordedRun,
    syndrome: Bits,
    settings: DecoderSettings,
    checkpoint: Checkpoint = never_cancel,
) -> Trace:
    """Audit a run against the decoder that the settings describe."""
    model = recorded.model
    examination = examine(recorded, syndrome, settings, checkpoint)
    if recorded.iterations:
        run = _replayed(examination, checkpoint)
    else:
        run = _of_estimate(examination, run_trace(model, syndrome, settings, keep=False))
    stages: list[Stage] = [run]
    if (estimate := _full_estimate(recorded, run)) is not None:
        if recorded.iterations and not examination.first:
            stages = [run := _with_estimate_checked(run, estimate, syndrome)]
        if not np.array_equal(estimate, run.values):
            stages.append(RecordedAnswer(model, estimate, syndrome))
    answer = Answer(stages[-1], run, "", DECODER_NAME)
    priors = messages.log_priors(model, settings)
    return Trace(model, settings, syndrome, priors, tuple(stages), answer)


def _replayed(examination: Examination, checkpoint: Checkpoint) -> AuditedRun:
    """The run's snapshots, up to the first iteration that holds something that is no number."""
    trial = examination.trial
    model, replay = trial.read.run.model, Replay(trial.theory, trial.read, trial.precision)
    last = max(trial.read.rows, trial.first.iteration if trial.first else 0)
    snapshots, differing = [], []
    for comparison in replay.comparisons():
        if comparison.differs.any():
            differing.append(comparison)
            if not np.isfinite(comparison.got).all():
                last = min(last, max(comparison.iteration, 1))
        if comparison.kind == "beliefs":
            checkpoint()
            beliefs = replay.recorded_beliefs()
            decision = messages.hard_decision(beliefs, model.binary)
            unexplained = int(np.count_nonzero(model.syndrome(decision) != trial.theory.syndrome))
            sent = (replay.to_check, replay.to_variable)
            snapshots.append(Snapshot(replay.iteration, *sent, beliefs, decision, unexplained))
            if replay.iteration == last:
                break
    return AuditedRun(
        trial.theory.setup,
        tuple(snapshots),
        snapshots[-1],
        examination,
        tuple(differing),
        replay.chaotic_from,
    )


def _of_estimate(examination: Examination, ours: Trace) -> AuditedRun:
    """A run that is only its answer, which can be held against nothing but our own."""
    trial, model = examination.trial, ours.model
    estimate, setup = trial.read.run.estimate, trial.theory.setup
    assert estimate is not None
    places = trial.read.run.places("estimate")
    estimate = _with_others(estimate, places, ours.result.values)
    if (wrong := np.flatnonzero(estimate != ours.result.values)).size:
        got, expected = int(estimate[wrong[0]]), int(ours.result.values[wrong[0]])
        first = Mismatch(1, "estimate", int(wrong[0]), got, expected)
        examination = replace(examination, trial=trial._replace(first=first), cause="unknown")
    unexplained = int(np.count_nonzero(model.syndrome(estimate) != ours.syndrome))
    silence = np.zeros(model.edges)
    snapshot = Snapshot(1, silence, silence, setup.log_priors, estimate, unexplained)
    return AuditedRun(setup, (snapshot,), snapshot, examination, (), None)


def _full_estimate(recorded: RecordedRun, run: BpRun) -> Paulis | None:
    """The recorded estimate. Flips that it leaves out are as the last beliefs decide them."""
    if (estimate := recorded.estimate) is None:
        return None
    return _with_others(estimate, recorded.places("estimate"), run.values)


def _with_others(estimate: Paulis, places: Indices, others: Paulis) -> Paulis:
    values = others.copy()
    values[places] = estimate[places]
    return values


def _with_estimate_checked(run: AuditedRun, estimate: Paulis, syndrome: Bits) -> AuditedRun:
    """An estimate must be the hard decision, unless it is a solution that BP did not reach."""
    beliefs, examination = run.final.log_beliefs, run.examination
    own = beliefs[np.arange(estimate.size), estimate]
    if not (wrong := np.flatnonzero(own < beliefs.max(axis=1) - _TIED)).size:
        return run
    if np.array_equal(run.setup.model.syndrome(estimate), syndrome):
        remark = "Its estimate is not the last hard decision, but it explains the syndrome."
        return replace(
            run, examination=replace(examination, remarks=(*examination.remarks, remark))
        )
    got, expected = int(estimate[wrong[0]]), int(run.values[wrong[0]])
    first = Mismatch(run.final.number, "estimate", int(wrong[0]), got, expected)
    trial = examination.trial._replace(first=first)
    return replace(run, examination=replace(examination, trial=trial, cause="unknown"))
