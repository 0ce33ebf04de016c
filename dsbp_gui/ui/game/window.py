"""The game's window. It is apart from the workspace, where the hidden error would show."""

from contextlib import suppress

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractButton, QWidget

from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.errors import Checkpoint, InputError
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.judging import Verdict
from dsbp_gui.simulation.approximation import independence_note
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.game.board import PLAYERS, Board, answers_in, placement_for
from dsbp_gui.ui.game.record import GameRecord
from dsbp_gui.ui.graph.layouts import Placement
from dsbp_gui.ui.lessons.hand_in import HandInDialog
from dsbp_gui.wording import counted, listing, percent
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.puzzles import MODELS, ONLY_NORMAL, OWN, Puzzle, Round, rounds_of

_LEVELS = {False: "Normal", True: "Hard"}
# Where Hard leads from Hamming's code: to the quantum code that is made of it.
_STEANE = 4
_LAST_PUZZLE = "puzzle"


class GameWindow(QWidget):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Be the decoder")
        self._session, self.job = session, Job(self)
        self.rounds: list[Round] = []
        self._placement: Placement | None = None
        self._record: GameRecord | None = None
        self._index = 0
        self._answer: Paulis = np.zeros(0, np.uint8)
        self._complaint = w.Complaint()
        self.board = Board(session.preferences)
        self.board.clicked.connect(self._click)
        self.prompt, self.score = w.Fitted(2, 1.2, "advanced"), w.label(role="title")
        self.rules = w.OneLine("muted")
        self.caveat = w.label(role="muted", wrap=True)
        self._is_typing = False
        self.setLayout(
            w.column(
                w.column(
                    self._puzzle_row(),
                    self.rules,
                    self.caveat,
                    self._complaint,
                    self.prompt,
                    margin=10,
                ),
                self.board,
                self._answer_row(),
                spacing=0,
            )
        )
        self.resize(parent.size() * 0.92)
        session.preferences.themed.connect(self._show)
        QShortcut(QKeySequence("Ctrl+W"), self).activated.connect(self.close)
        try:
            self._start(Puzzle.parse(session.preferences.get(_LAST_PUZZLE, "")))
        except InputError:
            self._start(Puzzle.drawn(ONLY_NORMAL, hard=False))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter presses the focused button, or else submits the answer or goes on."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or event.isAutoRepeat():
            return
        focused = self.focusWidget()
        if isinstance(focused, QAbstractButton):
            focused.click()
        elif focused is self._number:
            if not self._number.isModified():  # else it was refused
                self.board.setFocus()
        elif self._is_playing:
            if not self._typed.isModified():
                self._check.click()
        elif self.rounds:
            self._go_on()

    def _puzzle_row(self) -> w.Part:
        self._code = w.Choice(
            "Code to play",
            "The last entry is whichever small code or circuit is open in the main window.",
            {**MODELS, OWN: "the open code"},
            lambda _: self._start_another(),
        ).fit_contents()
        self._level = w.Choice(
            "Level",
            "Hard hides more faults, and on the smallest codes spreads them over two cycles. "
            "Hamming's code corrects only one, so there Hard moves on to Steane's.",
            _LEVELS,
            self._choose_level,
        ).fit_contents()
        self._number = w.Field(
            "Puzzle number",
            "Type the same number on any machine for the same code, level and shots. If it begins "
            "with 0, the same code must be open there.",
            self._complaint,
            self._type_number,
        )
        self._number.setFixedWidth(self.fontMetrics().horizontalAdvance("0000000") + 8)
        another = w.button("New puzzle", "Other shots, and a new score.", self._start_another)
        return w.row(
            self._code,
            self._level,
            w.label("Puzzle number"),
            self._number,
            another,
            w.STRETCH,
            self.score,
        )

    def _answer_row(self) -> w.Part:
        self._typed = w.Field(
            "Your correction", "Click on the graph, or type it here.", self._complaint, self._type
        )
        self._typed.textEdited.connect(self._follow_typing)
        self._hint = w.button("Hint", "Show the faults that BP believes in most.", self._give_hint)
        self._give_up = w.button(
            "Give up", "Lose this round, and see the answers.", self._finish_round
        )
        self._check = w.button(
            "Check my answer",
            "Put out every lit check first (Enter).",
            self._finish_round,
            "primary",
        )
        self._watch = w.button(
            "Watch BP decode it", "Open this shot in the main window.", self._open
        )
        self._next = w.button("Next round", "Go on to the next shot.", self._go_on, "primary")
        self._afresh = w.button(
            "Start afresh", "Forget your answers, and play these shots again.", self._start_afresh
        )
        self._hand_in = w.button("Hand in…", "Save your answers for your teacher.", self._hand_over)
        self._playing = w.boxed(
            w.row(w.label("Your correction"), self._typed, self._hint, self._give_up, self._check)
        )
        self._reviewing = w.boxed(
            w.row(self._afresh, w.STRETCH, self._watch, self._hand_in, self._next)
        )
        return w.row(self._playing, self._reviewing, margin=10)

    @property
    def _given(self) -> list[Paulis]:
        """The player's answer in each finished round."""
        return self._record.answers if self._record else []

    @property
    def _hinted(self) -> set[int]:
        return self._record.hinted if self._record else set()

    @property
    def _is_playing(self) -> bool:
        return bool(self.rounds) and len(self._given) == self._index

    def _type_number(self, text: str) -> None:
        # The box must never show a number that is not being played.
        self._number.setText(str(self._puzzle))
        self._start(Puzzle.parse(text))

    def _start_another(self) -> None:
        digit = self._code.value
        self._start(Puzzle.drawn(digit, hard=self._level.value and digit != ONLY_NORMAL))

    def _choose_level(self, is_hard: bool) -> None:
        if is_hard and self._code.value == ONLY_NORMAL:
            self._code.show_value(_STEANE)
        self._start_another()

    def _start_afresh(self) -> None:
        if self._record:
            self._record.start_afresh()
            self._begin(0)

    def _hand_over(self) -> None:
        if record := self._record:
            HandInDialog(
                self,
                self._session.preferences,
                "puzzle",
                record.title,
                record.items,
                record.attempt,
            ).open()

    def _start(self, puzzle: Puzzle) -> None:
        own, self._puzzle = self._session.workspace.model, puzzle

        def prepare(checkpoint: Checkpoint) -> tuple[list[Round], Placement]:
            rounds = rounds_of(puzzle, own, checkpoint)
            return rounds, placement_for(rounds[0].trace)

        self._code.show_value(puzzle.digit)
        self._level.show_value(puzzle.is_hard)
        self._number.show_value(puzzle)
        self.rounds, self._record = [], None
        self._show()
        self.rules.say("")
        self.caveat.hide()
        self.prompt.say(("Drawing the shots…", ""))
        self.job.start(
            prepare, self._arrive, lambda reason: self.prompt.say((reason, "")), patience=0.1
        )

    def _arrive(self, prepared: tuple[list[Round], Placement]) -> None:
        self.rounds, self._placement = prepared
        trace = self.rounds[0].trace
        model, rate = trace.model, trace.settings.eps_d
        name = model.name
        if model.cycles:
            name += f" with {counted(model.cycles, 'cycle')}"
        noise = (
            f"its priors × {model.scale:g}" if model.can.scale_priors else f"error rate {rate:g}"
        )
        if not self._puzzle.is_winnable:
            rules = f"{name} at {noise}."
        elif all(each.optimum is not None for each in self.rounds):
            rules = f"{name}. In every round, the fewest faults that put out the checks win."
        else:
            rules = f"{name}. Its graph is too wide to make sure that every round can be won."
        rules += f" Anyone who types {self._puzzle} gets the same shots"
        if self._puzzle.digit == OWN:
            rules += f", if they have {name} open"
        self.rules.say(f"{rules}.")
        self.caveat.setText(independence_note(model, "The game"))
        self.caveat.setVisible(not model.can.trust_priors)
        self._session.preferences.set_quietly(_LAST_PUZZLE, str(self._puzzle))
        self._record = GameRecord(self._puzzle, self.rounds, self._complaint.say)
        self._begin(min(len(self._given), len(self.rounds) - 1))

    def _begin(self, index: int) -> None:
        self._index, self._answer = index, np.zeros_like(self.rounds[index].truth)
        if not self._is_playing:  # the puzzle was finished before
            self._answer = self._given[index]
        self._typed.setText("")
        self._show()
        if not self._number.hasFocus():  # the Enter that ended a number must do nothing more
            self.board.setFocus()

    def _go_on(self) -> None:
        if self._index + 1 < len(self.rounds):
            self._begin(self._index + 1)
        else:
            self._start_another()

    def _click(self, node: int) -> None:
        if self._is_playing and (model := self.rounds[0].trace.model).check_at(node) is None:
            self._answer = self._answer.copy()
            self._answer[node] = (self._answer[node] + 1) % len(model.value_names(node))
            self._show()

    def _type(self, text: str) -> None:
        if self._is_playing:
            model = self.rounds[0].trace.model
            self._answer = model.values(model.parse(text))
            self._show()

    def _follow_typing(self, text: str) -> None:
        self._is_typing = True
        with suppress(InputError):  # it may be half a fault; Enter says what is wrong
            self._type(text)
        self._is_typing = False

    def _give_hint(self) -> None:
        if self._record:
            self._record.note_hint()
            self.board.setFocus()
            self._show()

    def _finish_round(self) -> None:
        if self._record:
            self._record.note_answer(self._answer)
            self._show()
            self._next.setFocus()

    def _open(self) -> None:
        shown, session = self.rounds[self._index], self._session
        faults, trace = Faults.from_values(shown.truth), shown.trace
        session.edit(
            "open shot", edits.with_case(session.workspace, trace.model, faults, trace.settings)
        )
        session.wanted.emit("decode")
        session.remarked.emit(
            "This is the game's shot, with the game's error rate as the decoder's prior. "
            "Ctrl+Z brings your own settings back, and Ctrl+G returns to the game."
        )
        self.hide()

    def _show(self) -> None:
        is_ready, is_playing = bool(self.rounds), self._is_playing
        self._playing.setVisible(is_playing or not is_ready)
        self._playing.setEnabled(is_ready)
        self._reviewing.setVisible(is_ready and not is_playing)
        self.score.setText(self._score() if is_ready else "")
        if not (is_ready and self._placement):
            self.board.show_nothing()
            return
        shown, model = self.rounds[self._index], self._placement.model
        count = (f"Round {self._index + 1} of {len(self.rounds)}. ", "font-weight: 600;")
        if not is_playing:
            self.board.show_answers(self._placement, shown, self._answer)
            self.prompt.say(count, *self._result(shown))
            is_over = len(self._given) == len(self.rounds)
            self._next.setText("Another puzzle" if is_over else "Next round")
            self._hand_in.setVisible(is_over)
            self._afresh.setVisible(is_over)
            return
        suspects = shown.suspects() if self._index in self._hinted else []
        self.board.show_play(self._placement, shown, self._answer, [each[0] for each in suspects])
        if not self._is_typing:
            self._typed.show_value(model.describe(Faults.from_values(self._answer)))
        self._typed.setPlaceholderText(f"such as {model.example}")
        lit = int(shown.still_lit(self._answer).sum())
        self._check.setEnabled(not lit)
        self._give_up.setEnabled(bool(lit))
        self._hint.setEnabled(not suspects)
        beliefs = listing(f"{model.term(v, value)} ({percent(p)})" for v, value, p in suspects)
        hint = f" BP suspects {beliefs}." if suspects else ""
        self.prompt.say(
            count,
            (self._task(shown, lit), ""),
            (hint, f"color: {self._session.preferences.theme.accent};"),
        )

    def _task(self, shown: Round, lit: int) -> str:
        model = shown.trace.model
        if not lit:
            return (
                f"Every {model.check_noun} reads 0. Press Enter to check your answer, or look for "
                "one with fewer faults."
            )
        if model.can.hold_paulis:
            how = "Click a qubit for X, again for Y, again for Z"
        else:
            how = f"Click the {model.words.variables.lower()} that you blame"
        if shown.trace.settings.eps_s:
            how += ", or a diamond to blame a measurement"
        return (
            f"An error is hidden. Turn every square to 0, with as few faults as you can: "
            f"{counted(lit, model.check_noun)} to go. {how}."
        )

    def _result(self, shown: Round) -> list[tuple[str, str]]:
        theme, won = self._session.preferences.theme, shown.verdict(self._answer).is_success
        why, optimum = "", shown.optimum
        optimum_loses = optimum is not None and not shown.verdict(optimum).is_success
        gave_up = shown.still_lit(self._answer).any()
        if won and optimum_loses:
            why = " You beat the optimum, by luck: its answer was at least as likely to be right."
        elif won and not np.array_equal(self._answer, shown.truth):
            why = " Your correction is not the error, but it is equivalent, and that is as good."
        elif optimum_loses:
            why = " Even the optimum gets this one wrong: a wrong answer was at least as likely."
        elif not (won or gave_up):
            why = f" {_why_lost(shown, self._answer)}"
        if len(self._given) == len(self.rounds):
            why += f" That was the last round. {self._score()}."
        if won:
            title, colour = "✓ You win it.", theme.good
        elif gave_up:
            title, colour = "✗ You gave up.", theme.bad
        else:
            title, colour = "✗ You lose it.", theme.bad
        return [(title, f"font-weight: 600; color: {colour};"), (why, "")]

    def _score(self) -> str:
        wins = dict.fromkeys(PLAYERS, 0)
        for shown, own in zip(self.rounds, self._given, strict=False):
            for name, values in answers_in(shown, own).items():
                if values is not None and shown.verdict(values).is_success:
                    wins[name] += 1
        if any(shown.optimum is None for shown in self.rounds):
            del wins[PLAYERS[-1]]
        scores = [f"{name} {count}" for name, count in wins.items()]
        if self._hinted:
            scores[0] += f" ({counted(len(self._hinted), 'hint')})"
        return " · ".join(scores)


def _why_lost(shown: Round, answer: Paulis) -> str:
    """What is wrong with an answer that puts out every check."""
    words = shown.trace.model.words
    reason = "Your answer confuses data errors with wrong measurements."
    if shown.verdict(answer) is Verdict.LOGICAL:
        reason = f"Your answer differs from the error by a {words.unseen}, which {words.harm}."
    own, true = np.count_nonzero(answer), np.count_nonzero(shown.truth)
    return f"{reason} You used {own} faults, and {true} would do." if own > true else reason
