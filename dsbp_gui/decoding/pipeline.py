"""Which stages a decoder goes through, and whose values it answers with."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice

from dsbp_gui.codes.arrays import Bits, Floats
from dsbp_gui.decoding.bp_setup import BpSetup, bp_setups
from dsbp_gui.decoding.osd_stage import run_osd
from dsbp_gui.decoding.propagation import propagate
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.decoding.stages import Answer, BpRun, PostStage, Snapshot, Stage
from dsbp_gui.decoding.tally_stage import TallyStage
from dsbp_gui.errors import Checkpoint, InputError
from dsbp_gui.models.model import FaultModel

MAX_TRACE_BYTES = 1_000_000_000

# Where BP has not converged these take their turns, each if the option of its name is on, until
# one explains the syndrome. One that has nothing to offer returns None.
POST_PROCESSORS: dict[str, Callable[[BpRun, Bits], PostStage | None]] = {"osd": run_osd}


@dataclass
class Pipeline:
    """One decoding while it is under way."""

    model: FaultModel
    syndrome: Bits
    settings: DecoderSettings
    checkpoint: Checkpoint
    keeps_snapshots: bool
    past_convergence: bool
    _kept: int = 0

    def decode(self, log_priors: Floats) -> tuple[list[Stage], Answer]:
        if self.settings.tries == 1:
            return self._try(bp_setups(self.model, self.settings, log_priors))
        stages: list[Stage] = []
        tries: list[Answer] = []
        tally = None
        for index in range(self.settings.tries):
            own_stages, answer = self._try(bp_setups(self.model, self.settings, log_priors, index))
            stages += own_stages
            tries.append(answer)
            if tally or answer.stage.is_solution:
                tally = TallyStage(self.model, log_priors, tries)
                if tally.is_clear:
                    break
        if tally is None:
            return stages, tries[-1]
        return [*stages, tally], Answer(tally, tally.taken.run, "by the tally", "The ensemble")

    def _try(self, setups: Iterable[BpSetup]) -> tuple[list[Stage], Answer]:
        """Runs of BP until one converges, and failing that the post-processors."""
        stages: list[Stage] = []
        for setup in setups:
            stages.append(run := self._run(setup))
            if run.is_solution:
                return stages, Answer(run, run, f"at {setup.trait}" if setup.trait else "")
        answer = Answer(run, run, "")
        for option, post_process in POST_PROCESSORS.items():
            if answer.stage.is_solution or not getattr(self.settings, option):
                continue
            if stage := post_process(run, self.syndrome):
                stages.append(stage)
                answer = Answer(stage, run, f"by {stage.label}")
        return stages, answer

    def _run(self, setup: BpSetup) -> BpRun:
        snapshots: list[Snapshot] = []
        converged = None
        for snapshot in islice(propagate(setup, self.syndrome), self.settings.max_iterations):
            self.checkpoint()
            if self.keeps_snapshots:
                self._make_room()
            else:
                snapshots.clear()
            snapshots.append(snapshot)
            if converged is None and not snapshot.unexplained:
                converged = snapshot
            if converged and not self.past_convergence:
                break
        return BpRun(setup, tuple(snapshots), converged or snapshots[-1])

    def _make_room(self) -> None:
        most = most_snapshots(self.model)
        if self._kept == most:
            limits = "iteration limit"
            if self.settings.tries > 1:
                limits += " or the number of tries"
            raise InputError(
                f"Only {most:,} iterations of this code fit in the {MAX_TRACE_BYTES / 1e9:g} GB "
                f"kept for stepping. Lower the {limits}."
            )
        self._kept += 1


def most_snapshots(model: FaultModel) -> int:
    return MAX_TRACE_BYTES // (16 * model.edges + 33 * model.variables)
