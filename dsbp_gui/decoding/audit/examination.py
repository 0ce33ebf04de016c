"""The audit of a recorded run: whether it is sound BP, where it first is not, and why."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from dsbp_gui.codes.arrays import Bits
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.audit.causes import Search
from dsbp_gui.decoding.audit.conventions import ReadRun, conventions_for
from dsbp_gui.decoding.audit.differences import Mismatch, Trial, try_theory
from dsbp_gui.decoding.audit.mistakes import Cause, Suspect
from dsbp_gui.decoding.audit.recorded import RecordedRun
from dsbp_gui.decoding.audit.replay import DOUBLE, SINGLE, Precision, Replay, Theory
from dsbp_gui.decoding.bp_setup import bp_setups
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.errors import Checkpoint
from dsbp_gui.wording import listing

# No rounding of float32 moves the first number that it touches this far.
_BEYOND_ROUNDING = 0.05


@dataclass(frozen=True, eq=False)
class Examination:
    """What an audit found.

    Attributes:
        trial: Of sound BP, under the convention that suits the run best.
        cause: None if the run agrees.
        because: The cause in words; for `unknown`, whatever could be established, if anything.
        remarks: What is unusual about the run, but no fault.
    """

    trial: Trial
    cause: Cause | None = None
    because: str = ""
    remarks: tuple[str, ...] = ()

    @property
    def first(self) -> Mismatch | None:
        return self.trial.first


def examine(
    run: RecordedRun, syndrome: Bits, settings: DecoderSettings, checkpoint: Checkpoint
) -> Examination:
    """The audit of a run's messages and beliefs. `stage` goes on to its estimate."""
    priors = messages.log_priors(run.model, settings)
    theories = [Theory(setup, syndrome) for setup in bp_setups(run.model, settings, priors)]
    rows = _rows_in_use(run, theories[0])
    reads = [ReadRun(run, each, rows) for each in conventions_for(run, settings.schedule)]
    precisions = [SINGLE] if run.is_single_precision else [DOUBLE, SINGLE]
    rounds: list[list[Trial]] = []
    for precision in precisions:
        rounds.append(_trials(theories, reads, precision, checkpoint))
        if rounds[-1][0].holds:
            break
    strict, lenient = rounds[0], rounds[-1]
    if strict is lenient:
        found = _explained(strict, settings, checkpoint)
    elif lenient[0].holds:
        # It is either float32 that was stored as float64, or wrong only in its finest digits.
        found = _explained(strict, settings, checkpoint)
        if found.cause == "unknown" and not _is_beyond_rounding(found.first):
            found = _explained(lenient, settings, checkpoint)
    else:
        found = _explained(lenient, settings, checkpoint)
        finer = try_theory(found.trial.theory, found.trial.read, DOUBLE)
        if found.first and _is_beyond_rounding(finer.first):
            found = replace(found, trial=finer)
    remarks = [*found.trial.read.convention.remarks(), *found.remarks]
    if rows < run.iterations:
        remarks.append(f"It stopped after iteration {rows}, and its later rows are only padding.")
    return replace(found, remarks=tuple(remarks))


def _trials(
    theories: list[Theory], reads: list[ReadRun], precision: Precision, checkpoint: Checkpoint
) -> list[Trial]:
    """Sound BP under each convention, the best fit first. One that agrees ends the search."""
    trials = []
    for theory, read in itertools.product(theories, reads):
        checkpoint()
        trials.append(trial := try_theory(theory, read, precision))
        if trial.first is None:
            return [trial]
    # The sort is stable, so where nothing else decides, our own convention comes first.
    return sorted(
        trials, key=lambda trial: (not trial.holds, -trial.followed, _has_wrong_sign(trial))
    )


def _explained(
    trials: list[Trial], settings: DecoderSettings, checkpoint: Checkpoint
) -> Examination:
    if trials[0].holds:
        return Examination(trials[0], "unknown" if trials[0].first else None)
    searches = [
        Search(trial, trial.first, settings, checkpoint)
        for trial in trials
        if trial.first and trial.theory is trials[0].theory
    ]
    if found := searches[0].other_schedule():
        return Examination(trials[0], found.cause, found.sentence)
    for search in searches:
        if causes := search.causes():
            return _with_causes(search.trial, causes)
    if found := searches[0].slip_under_other_schedule():
        because = (
            f"No single known cause reproduces it, but two together do. It uses the "
            f"{found.theory.setup.schedule} schedule, not the {settings.schedule} one; audit it "
            f"with that. Also: {found.sentence}"
        )
        return Examination(trials[0], "unknown", because)
    return Examination(trials[0], "unknown")


def _with_causes(trial: Trial, causes: list[Suspect]) -> Examination:
    found, *others = causes
    if others and all(each.cause == found.cause for each in others):
        sentences = " Or: ".join(each.sentence for each in causes)
        return Examination(trial, found.cause, f"This run cannot tell which. {sentences}")
    if others:
        which = listing(dict.fromkeys(each.cause for each in causes))
        because = (
            f"This run is too short to tell {which} apart, since each reproduces it: "
            f"{' Or: '.join(each.sentence for each in causes)}"
        )
        return Examination(trial, "unknown", because)
    if gap := _guard_gap(found):
        guarded = try_theory(found.theory, trial.read, trial.precision)
        remark = f"It keeps d or δ {gap:g} short of ±1, which only guards against infinity."
        return Examination(guarded, "unknown" if guarded.first else None, "", (remark,))
    return Examination(trial, found.cause, found.sentence)


def _guard_gap(suspect: Suspect) -> float | None:
    """1 − δ at a clipping that is the usual guard of an artanh, such as 0.999999."""
    bound = min(suspect.theory.bound_to_checks, suspect.theory.bound_to_variables)
    if suspect.cause != "clipping" or suspect.theory.setup.rule.reads_ratios:
        return None
    digits = -math.log10(messages.gap_to_certainty(bound))
    is_guard = round(digits) >= 6 and abs(digits - round(digits)) < 0.01
    return 10.0 ** -round(digits) if is_guard else None


def _has_wrong_sign(trial: Trial) -> bool:
    return trial.first is not None and trial.first.got * trial.first.expected < 0


def _is_beyond_rounding(first: Mismatch | None) -> bool:
    if first is None or not first.is_finite:
        return False
    if first.value is not None:
        return not math.isclose(first.got, first.expected, rel_tol=_BEYOND_ROUNDING, abs_tol=1e-6)
    return abs(first.got - first.expected) > _BEYOND_ROUNDING


def _rows_in_use(run: RecordedRun, sound: Theory) -> int:
    """The rows before any padding: a decoder that has converged may stop, and fill in no more."""
    arrays = [array for kind, array in run.arrays.items() if kind != "estimate"]

    def is_padding(row: int) -> bool:
        return all(
            np.array_equal(a[row], a[row - 1]) or not a[row].any() or np.isnan(a[row]).all()
            for a in arrays
        )

    rows = run.iterations
    while rows > 1 and is_padding(rows - 1):
        rows -= 1
    if rows == run.iterations:
        return rows
    model = run.model
    for convention in conventions_for(run, sound.setup.schedule):
        replay = Replay(sound, ReadRun(run, convention, rows), SINGLE, judges_drift=False)
        for comparison in replay.comparisons():
            if comparison.kind == "beliefs" and comparison.iteration == rows:
                decision = messages.hard_decision(replay.recorded_beliefs(), model.binary)
                if np.array_equal(model.syndrome(decision), sound.syndrome):
                    return rows
    return run.iterations
