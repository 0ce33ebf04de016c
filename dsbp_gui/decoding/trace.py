"""The float64 decoder, and the trace that records what it did. It does not need numba."""

from dataclasses import InitVar, dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dsbp_gui.codes.arrays import Bits, Floats, Paulis
from dsbp_gui.codes.bits import as_syndromes
from dsbp_gui.codes.code import Code
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.osd_stage import OsdStage
from dsbp_gui.decoding.pipeline import Pipeline
from dsbp_gui.decoding.settings import DecoderSettings, required_settings
from dsbp_gui.decoding.stages import Answer, BpRun, Snapshot, Stage
from dsbp_gui.decoding.tally_stage import TallyStage
from dsbp_gui.errors import Checkpoint, never_cancel
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.one_shot import as_model


@dataclass(frozen=True, eq=False)
class Decoding:
    """The answer for one syndrome. Data are the quaternary variables, and flips the binary ones."""

    converged: bool  # the estimate explains the syndrome, whichever stage found it
    iterations: int  # summed over all runs of BP
    data_error: Paulis
    syndrome_error: Bits
    data_beliefs: Floats  # [n, 4]: I, X, Y, Z
    flip_beliefs: Floats  # [m]
    alpha: float  # of the run that the answer rests on
    used_osd: bool
    values: Paulis  # the estimate of every variable
    model: InitVar[FaultModel | None] = None
    confidence: float | None = None  # the answer's share of an ensemble's tally, if there is one

    def __post_init__(self, model: FaultModel | None) -> None:
        vars(self)["_model"] = model

    def __repr__(self) -> str:
        return repr_with_values_first(self)

    @cached_property
    def observables(self) -> Bits:
        """The observables that the estimate flips, found on demand, since that can be slow."""
        model: FaultModel = vars(self)["_model"]
        return model.observables.of(self.values)


def repr_with_values_first(result: Any) -> str:
    """A result's fields that hold something, led by `values`, which is any model's estimate."""
    names = dict.fromkeys(["values", *(entry.name for entry in fields(result))])
    values = ((name, getattr(result, name)) for name in names)
    shown = (f"{name}={value!r}" for name, value in values if value is not None and np.size(value))
    return f"{type(result).__name__}({', '.join(shown)})"


@dataclass(frozen=True, eq=False)
class Trace:
    """What a decoder did with one syndrome. Tools read this, and restate no rule.

    Attributes:
        log_priors: The priors that the settings give. A run may start from others.
        stages: In order. The first is a run of BP, and all runs have one order of messages.
    """

    model: FaultModel
    settings: DecoderSettings
    syndrome: Bits
    log_priors: Floats
    stages: tuple[Stage, ...]
    answer: Answer

    @cached_property
    def runs(self) -> tuple[BpRun, ...]:
        return tuple(stage for stage in self.stages if isinstance(stage, BpRun))

    @cached_property
    def snapshots(self) -> tuple[Snapshot, ...]:
        """The snapshots of all runs, in order."""
        return tuple(snapshot for run in self.runs for snapshot in run.snapshots)

    @property
    def tally(self) -> TallyStage | None:
        """The last stage of an ensemble, unless none of its tries found a solution."""
        return self.answer.stage if isinstance(self.answer.stage, TallyStage) else None

    @cached_property
    def result(self) -> Decoding:
        binary, answer = self.model.binary, self.answer
        values = answer.stage.values.copy()
        beliefs = messages.probabilities(answer.run.final.log_beliefs)
        finder = self.tally.taken.stage if self.tally else answer.stage
        return Decoding(
            converged=answer.stage.is_solution,
            iterations=sum(run.final.number for run in self.runs),
            data_error=values[~binary],
            syndrome_error=values[binary],
            data_beliefs=beliefs[~binary],
            flip_beliefs=beliefs[binary, 1],
            alpha=answer.run.setup.alpha,
            used_osd=isinstance(finder, OsdStage),
            values=values,
            model=self.model,
            confidence=self.tally.confidence if self.tally else None,
        )


def decode(
    code: Code | FaultModel, syndrome: ArrayLike | str, settings: DecoderSettings
) -> Decoding:
    """Decode one measured syndrome, in float64.

    Args:
        code: A code from `load_code`, or a fault model.
        syndrome: What each check reads: an array of 0 and 1, or text such as `"0110"`.
        settings: The prior and the decoder.

    Returns:
        `converged`, whether the estimate explains the syndrome, and `iterations`, over all tries.
        The estimate: `data_error` (0, 1, 2, 3 = I, X, Y, Z for each qubit), `syndrome_error`, and
        `values` for all variables together, with the `observables` that it flips. BP's last
        beliefs: `data_beliefs` shaped [n, 4] and `flip_beliefs`. `alpha` of the run that gave
        them, and `used_osd`. With `tries` above 1, `confidence` is the answer's share of the tally;
        it is None where there is no tally.

    Raises:
        ValueError: If the syndrome or a single prior does not fit the code.

    >>> from dsbp_gui.codes.catalogue import catalogue_code
    >>> one = decode(catalogue_code("five-qubit"), [1, 1, 1, 1], DecoderSettings(eps_d=0.01))
    >>> one.converged, one.iterations, one.data_error.tolist()
    (True, 1, [0, 0, 0, 2, 0])
    """
    return decode_one(as_model(code), syndrome, required_settings(settings), never_cancel)


def decode_one(
    model: FaultModel, syndrome: ArrayLike | str, settings: DecoderSettings, checkpoint: Checkpoint
) -> Decoding:
    return run_trace(model, syndrome, settings, keep=False, checkpoint=checkpoint).result


def run_trace(
    model: FaultModel,
    syndrome: ArrayLike | str,
    settings: DecoderSettings,
    *,
    keep: bool = True,
    past_convergence: bool = False,
    checkpoint: Checkpoint = never_cancel,
) -> Trace:
    """Decode, and `keep` every iteration. Going past convergence does not change the result."""
    bits = as_syndromes(syndrome, model.checks, dimensions=1)
    priors = messages.log_priors(model, settings)
    pipeline = Pipeline(model, bits, settings, checkpoint, keep, past_convergence)
    stages, answer = pipeline.decode(priors)
    return Trace(model, settings, bits, priors, tuple(stages), answer)
