"""The ensemble's tally as the last stage of the trace."""

from collections.abc import Sequence

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.decoding.ensemble import is_clear
from dsbp_gui.decoding.stages import Answer, PostStage, PostStep, StepMark
from dsbp_gui.decoding.tally import SolutionClass, tally
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.phrases import operator
from dsbp_gui.wording import counted, percent


class TallyStage(PostStage):
    """The solutions of all tries by class. At least one try must have found a solution.

    Attributes:
        tries: What each try answered. A solution's `found_by` counts along these.
        solutions: The values of each try, or None if they do not explain the syndrome.
        classes: The likeliest first. The answer is the first solution of the first class.
        taken: The first try that found the answer.
        confidence: The share of the answer's class.
    """

    label = "Tally"

    def __init__(self, model: FaultModel, log_priors: Floats, tries: Sequence[Answer]) -> None:
        self._model, self.tries = model, tuple(tries)
        self.solutions = [each.stage.values if each.stage.is_solution else None for each in tries]
        self.classes = tally(model, log_priors, self.solutions)
        best = self.classes[0].solutions[0]
        self.values, self.taken = best.values, tries[best.found_by[0]]
        self.confidence = self.classes[0].share

    @property
    def is_clear(self) -> bool:
        """Whether the tries agree so well that the ensemble makes no more."""
        votes = [sum(len(one.found_by) for one in each.solutions) for each in self.classes]
        always_converged = all(each.run.is_solution for each in self.tries)
        return bool(is_clear(votes[0] - sum(votes[1:]), always_converged))

    def tell(self) -> tuple[PostStep, ...]:
        mark = StepMark("chosen", "B", "the ensemble's answer", faults=self.values)
        return (PostStep(self._sentence(), (mark,), self.values),)

    def _sentence(self) -> str:
        count = sum(len(each.solutions) for each in self.classes)
        answer = operator(self._model, self.values, 8)
        tries = f"The {len(self.tries)} tries"
        if count == 1:
            return f"{tries} found just one solution, so that is the answer: {answer}."
        found = f"{tries} found {count} different solutions"
        if len(self.classes) == 1:
            return (
                f"{found}, all of one class: the same correction serves them all. "
                f"The answer is {self._choice()}, {answer}."
            )
        return (
            f"{found} in {len(self.classes)} classes; one correction serves a whole class. "
            f"{self._contest()} The answer is {self._choice()} in that class, {answer}."
        )

    def _choice(self) -> str:
        best, *others = self.classes[0].solutions
        is_tied = others and others[0].share == best.share
        return "one of the likeliest" if is_tied else "the likeliest"

    def _contest(self) -> str:
        winner, second = self.classes[:2]
        if winner.share == second.share:
            return f"The best classes tie at {percent(winner.share)}, and the first found is taken."
        won = f"class with {_size(winner)} adds up to {percent(winner.share)} of the probability"
        if any(each.solutions[0].share > winner.solutions[0].share for each in self.classes):
            return f"The likeliest single solution loses: another {won}."
        return f"A {won}, against {percent(second.share)} for the next."


def _size(members: SolutionClass) -> str:
    return counted(len(members.solutions), "solution")
