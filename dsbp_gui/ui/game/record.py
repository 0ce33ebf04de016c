"""A player's answers and hints in one puzzle, which outlast the window."""

from collections.abc import Callable

from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.errors import InputError
from dsbp_gui.models.faults import Faults
from dsbp_gui.workspace.hand_ins import Item
from dsbp_gui.workspace.progress import ProgressFile
from dsbp_gui.workspace.puzzles import Puzzle, Round


class GameRecord:
    def __init__(
        self, puzzle: Puzzle, rounds: list[Round], complain: Callable[[str], None]
    ) -> None:
        self._rounds, self._complain = rounds, complain
        self._model = model = rounds[0].trace.model
        self.title = f"Puzzle {puzzle} on {model.name}"
        self._file = ProgressFile(f"{puzzle} {model.fingerprint}")
        self._progress = self._file.read()
        self.answers: list[Paulis] = []  # of the finished rounds
        try:
            for item in self.items:
                if item.answer is None:
                    break
                self.answers.append(model.values(model.parse(item.answer)))
        except InputError:  # the file is damaged
            self.start_afresh()

    @property
    def attempt(self) -> int:
        return self._progress.attempt

    @property
    def items(self) -> list[Item]:
        return [
            self._progress.items.setdefault(index, Item(label=f"Round {index + 1}"))
            for index in range(len(self._rounds))
        ]

    @property
    def hinted(self) -> set[int]:
        return {index for index, item in enumerate(self.items) if item.hints}

    def note_hint(self) -> None:
        self.items[len(self.answers)].hints = 1
        self._save()

    def note_answer(self, answer: Paulis) -> None:
        index = len(self.answers)
        item = self.items[index]
        item.answer = self._model.describe(Faults.from_values(answer))
        item.right = self._rounds[index].verdict(answer).is_success
        self.answers.append(answer)
        self._save()

    def start_afresh(self) -> None:
        self._progress, self.answers = self._progress.afresh(), []
        self._save()

    def _save(self) -> None:
        try:
            self._file.write(self._progress)
        except InputError as error:
            self._complain(f"Your progress will not outlast this window. {error}")
