"""Ordered-statistics decoding as a stage of the trace, told in four steps."""

import numpy as np

from dsbp_gui.codes.arrays import Bits, Indices
from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.decoding.messages import probabilities
from dsbp_gui.decoding.osd import OsdSolution, ordered_statistics
from dsbp_gui.decoding.stages import BpRun, PostStage, PostStep, StepMark
from dsbp_gui.models.phrases import likelier, operator, prior_gap
from dsbp_gui.wording import counted, listing, percent

_FEWEST_LEADERS, _MOST_LEADERS = 6, 40


def run_osd(run: BpRun, syndrome: Bits) -> PostStage | None:
    """OSD on a run's last beliefs; None if no faults that the prior allows give the syndrome."""
    setup = run.setup
    found = ordered_statistics(
        setup.model.matrix, syndrome, run.final.log_beliefs, setup.true_log_priors
    )
    return OsdStage(run, found) if found else None


class OsdStage(PostStage):
    label = "OSD"

    def __init__(self, run: BpRun, solution: OsdSolution) -> None:
        self._run, self._model, self._solution = run, run.setup.model, solution
        self.values = solution.values

    def tell(self) -> tuple[PostStep, ...]:
        leaders = self._leaders()
        return self._ranking(leaders), self._basis(leaders), self._solving(), self._sweep()

    def _leaders(self) -> Indices:
        """The head of the ranking: as far as the last fault that a solution uses, within reason."""
        osd = self._solution
        variables, values = np.divmod(osd.ranking, 4)
        used = np.flatnonzero((osd.first[variables] == values) & osd.kept)
        return osd.ranking[: np.clip(used.max(initial=0) + 2, _FEWEST_LEADERS, _MOST_LEADERS)]

    def _ranking(self, leaders: Indices) -> PostStep:
        ranking, top = self._solution.ranking, []
        for fault in ranking[:4].tolist():
            variable, value = divmod(fault, 4)
            belief = probabilities(self._run.final.log_beliefs[variable])[value]
            top.append(f"{self._term(fault)} ({percent(belief)})")
        # A variable with several faults in the running bears the rank of its best.
        ranks: dict[int, str] = {}
        for rank, fault in reversed(list(enumerate(leaders.tolist(), 1))):
            ranks[fault // 4] = str(rank)
        return PostStep(
            "BP did not converge, so OSD (ordered-statistics decoding) ranks all "
            f"{counted(ranking.size, 'possible fault')} by BP's last beliefs. "
            f"First come {listing(top)}.",
            (StepMark("noted", "1", "rank", ranks),),
        )

    def _basis(self, leaders: Indices) -> PostStep:
        osd = self._solution
        size = counted(int(osd.kept.sum()), "fault")
        sentence = f"Going down the ranking, it keeps {size} as a basis."
        if skipped := [*map(self._term, osd.ranking[~osd.kept][:3].tolist())]:
            sentence += (
                " It skips a fault if earlier ones together light the same "
                f"{self._model.check_noun}s: first {listing(skipped)}."
            )
        is_kept = osd.kept[: leaders.size]
        marks = (
            StepMark("chosen", "●", "kept in the basis", self._tags("●", leaders[is_kept])),
            StepMark("noted", "✕", "skipped as dependent", self._tags("✕", leaders[~is_kept])),
        )
        return PostStep(sentence, marks)

    def _solving(self) -> PostStep:
        first = self._solution.first
        return PostStep(
            "Just one set of faults in the basis gives the syndrome: "
            f"{operator(self._model, first)}.",
            (StepMark("chosen", "B", "first solution", faults=first),),
            first,
            regret="OSD's first solution was right, but its sweep found a likelier one.",
        )

    def _sweep(self) -> PostStep:
        model, osd = self._model, self._solution
        skipped = counted(int((~osd.kept).sum()), "fault")
        tried = f"Last, OSD tries each of the {skipped} that its first solution could not use"
        if osd.swapped_in is None:
            return PostStep(
                f"{tried}, and none gives a likelier solution. "
                f"OSD's answer is {operator(model, osd.values)}.",
                (StepMark("chosen", "B", "OSD's answer", faults=osd.values),),
                osd.values,
            )
        old, new = (np.where(osd.first != osd.values, each, 0) for each in (osd.first, osd.values))
        gain = prior_gap(self._run.setup.true_log_priors, osd.first, osd.values)
        return PostStep(
            f"{tried}. With {self._term(osd.swapped_in)} brought in, {operator(model, old, 6)} "
            f"gives way to {operator(model, new, 6)}, which the prior finds {likelier(gain)}.",
            (
                StepMark("dropped", "−", "swapped out", faults=old),
                StepMark("chosen", "+", "swapped in", faults=new),
            ),
            osd.values,
        )

    def _term(self, fault: int) -> str:
        return self._model.term(*divmod(fault, 4))

    def _tags(self, symbol: str, faults: Indices) -> dict[int, str]:
        """For each variable the symbol, and on a qubit the letters of its faults among these."""
        tags: dict[int, str] = {}
        for fault in faults.tolist():
            variable, value = divmod(fault, 4)
            tags.setdefault(variable, symbol)
            if not self._model.binary[variable]:
                tags[variable] += LETTERS[value]
        return tags
