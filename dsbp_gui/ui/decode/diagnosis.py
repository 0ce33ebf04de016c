"""Why this decoding failed, and what to do next."""

from functools import partial

import numpy as np
from PySide6.QtCore import QUrl

from dsbp_gui.analysis.blame import Ruling, ruling_on
from dsbp_gui.analysis.diagnosis import Diagnosis, diagnosis_of
from dsbp_gui.analysis.findings import Role
from dsbp_gui.analysis.outcome import shrink
from dsbp_gui.analysis.section import Section, merged
from dsbp_gui.analysis.why import Advice, Why, advice_on, answer_from
from dsbp_gui.errors import Checkpoint
from dsbp_gui.models.faults import Faults
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.decode.state import DecodeState, Side
from dsbp_gui.ui.decode.tool import Tool
from dsbp_gui.ui.decode.why_page import why_markup
from dsbp_gui.ui.graph.highlights import lettered, tagged, together, traced
from dsbp_gui.ui.widgets.glossary import open_entry
from dsbp_gui.ui.widgets.pages import Page, paragraph
from dsbp_gui.wording import counted
from dsbp_gui.workspace import edits

# A close-up with more nodes than this keeps only the marked ones and the unexplained checks.
_ROOMY_NODES = 48
_ANSWER = "the decoder's answer"


class DiagnosisPanel(Tool):
    NAME, TITLE, KEY = "diagnosis", "Why?", "W"
    TIP = "Explain how this decoding ended"
    IS_FOR_AN_AUDIENCE = True

    def __init__(self, state: DecodeState) -> None:
        super().__init__(state)
        self.page = Page("Diagnosis")
        # Its own job, because it outlives this panel's being hidden or redrawn.
        self._shrinking = Job(self)
        state.decoded.connect(self._abandon_shrinking)
        self.page.anchorClicked.connect(self._open_link)
        self.answer: Why | None = None
        self._diagnosis: Diagnosis | None = None
        self._opened: int | None = None  # the section that is unfolded
        self._apply = w.button(
            "Apply the remedy",
            "Switch to this decoder, which corrects this shot.",
            self._apply_remedy,
            "primary",
        )
        self._turn = w.button(
            "Go to the first wrong turn",
            "Inspect the step that first gave a node the wrong value it ends with.",
            self.go_to_wrong_turn,
        )
        self._shrink = w.button(
            "Shrink the error", "Remove faults for as long as the decoder still fails.", self.shrink
        )
        self._turn.setText("First wrong turn")
        self._shrink.setText("Shrink")
        buttons = w.column(self._apply, w.row(self._turn, self._shrink), margin=6, spacing=4)
        self.setLayout(w.column(self.page, buttons, spacing=0))

    def add_commands(self, commands: Commands) -> None:
        commands.add(
            "Decode",
            "Go to the first wrong turn",
            "Inspect the step at which a failure began",
            self.go_to_wrong_turn,
        )
        commands.add(
            "Decode",
            "Shrink the error",
            "Remove faults for as long as the decoder still fails",
            self.shrink,
        )

    def examine(self, side: Side | None) -> None:
        self.answer = self._diagnosis = self._opened = None
        self._show()
        if side:
            self.state.reveal()
            failure = side.decoding.failure

            def diagnose(_: Checkpoint) -> tuple[Diagnosis, Why]:
                diagnosis = diagnosis_of(failure)
                return diagnosis, answer_from(diagnosis, None, None)

            self.job.start(diagnose, lambda found: self._diagnosed(*found), patience=0.005)

    def set_aside(self) -> None:
        self.state.close_in(None)

    def shrink(self) -> None:
        if not (failure := self._failure()):
            self.state.session.noticed.emit(
                "Only an error that the decoder fails on can be shrunk."
            )
            return
        (side, faults), session = failure, self.state.session
        if side.decoding.audit:
            session.noticed.emit("A recorded run cannot be tried on a smaller error.")
            return

        def done(smaller: Faults) -> None:
            self.state.edit("shrink", edits.with_faults(session.workspace, smaller))
            removed = faults.weight - smaller.weight
            start = f"Removed {counted(removed, 'fault')}" if removed else "Nothing can be removed"
            session.noticed.emit(f"{start}: with any one fault fewer, the decoder succeeds.")

        trace = side.timeline.trace
        session.noticed.emit("Shrinking…")
        self._shrinking.start(
            lambda checkpoint: shrink(trace.model, faults, trace.settings, checkpoint), done
        )

    def go_to_wrong_turn(self) -> None:
        if not (failure := self._failure()):
            self.state.session.noticed.emit(
                "There is a wrong turn only where a known error is not corrected."
            )
            return
        side = failure[0]
        if turn := side.decoding.failure.first_wrong_turn:
            self.state.go_to_own(side, turn[0])
            self.state.select(turn[1])
            self.state.session.wanted.emit("inspector")
        else:
            self.state.session.noticed.emit(
                "There is no wrong turn here: nothing in the syndrome spoke for the truth."
            )

    def _abandon_shrinking(self) -> None:
        if self._shrinking.running:
            self._shrinking.cancel()
            self.state.session.noticed.emit("Shrinking stopped, because the decoding changed.")

    def _failure(self) -> tuple[Side, Faults] | None:
        side, faults = self.state.watched, self.state.session.workspace.known_faults
        if (
            side
            and faults is not None
            and side.outcome.verdict
            and not side.outcome.verdict.is_success
        ):
            return side, faults
        return None

    # The answer comes in three parts, of which the last two can take a second or more.

    def _diagnosed(self, diagnosis: Diagnosis, answer: Why) -> None:
        self._diagnosis, self.answer = diagnosis, answer
        self._mark()
        self._show()
        if not diagnosis.failure.failed:
            return

        def rule(checkpoint: Checkpoint) -> tuple[Ruling, Why]:
            failure = diagnosis.failure
            ruling = ruling_on(failure.timeline.trace, failure.known, checkpoint)
            return ruling, answer_from(diagnosis, ruling, None)

        self.job.start(rule, lambda found: self._ruled(diagnosis, *found))

    def _ruled(self, diagnosis: Diagnosis, ruling: Ruling, answer: Why) -> None:
        def advised(advice: Advice) -> None:
            self.answer = answer._replace(advice=advice)
            self._show()

        self.answer = answer
        self._show()
        self.job.start(partial(advice_on, diagnosis, ruling), advised, patience=0.005)

    def _apply_remedy(self) -> None:
        if self.answer and (remedy := self.answer.advice.remedy):
            state = self.state
            work = edits.with_settings(
                state.session.workspace, state.watched_side, **remedy.changes
            )
            state.edit("change decoder", work)

    def _open_link(self, link: QUrl) -> None:
        if not open_entry(self, link.toString()):
            index, before = int(link.path()), self._step_told
            self._opened = None if index == self._opened else index
            if (step := self._step_told) != before and (side := self.state.watched):
                self.state.go_to_own(side, side.timeline.last if step is None else step)
            self._mark()
            self._show()

    @property
    def _step_told(self) -> int | None:
        """The step that the unfolded section speaks of, if that is not the last."""
        if self.answer is None or self._opened is None:
            return None
        return self.answer.sections[self._opened].step

    def _mark(self) -> None:
        """Mark the unfolded section on the graph and close in on it; or else all the places."""
        assert self.answer is not None
        assert self._diagnosis is not None
        sections, model = self.answer.sections, self._diagnosis.failure.model
        drawn = [section for section in sections if section.number]
        if self._opened is not None and sections[self._opened].shown:
            drawn = [sections[self._opened]]
        drawings = [dict(section.shown) for section in drawn]
        nodes = {node for section in drawn for node in section.nodes}
        if len(drawn) > 1:  # suspects would join places that are separate
            suspects = [drawing.pop("suspect") for drawing in drawings if "suspect" in drawing]
            marked = np.bitwise_or.reduce(list(merged(drawings).values()))
            nodes -= {
                v for each in suspects for v in np.flatnonzero(each).tolist() if not marked[v]
            }
        if self._diagnosis.ruled_out:
            drawings.append(self._diagnosis.ruled_out.shown)
        meanings = self._meanings(self._diagnosis, drawn)
        highlights = [
            traced(role, model, values, meanings.get(role, ""))
            for role, values in merged(drawings).items()
            if values.any()
        ]
        if len(drawn) == 1 and drawn[0].rival != "B":
            highlights = [
                lettered(each, drawn[0].rival) if each.kind == "second" else each
                for each in highlights
            ]
        numbers = {each.anchor: str(each.number) for each in drawn if each.anchor is not None}
        places = tagged("place", numbers if len(self._diagnosis.places) > 1 else {})
        self.state.highlight(self, [*together(highlights), places], self.state.watched_side)
        if len(nodes) > _ROOMY_NODES and len(drawn) > 1:
            nodes = {node for each in highlights for node in each.nodes} | set(numbers)
            for place in self._diagnosis.places:
                nodes.update(np.flatnonzero(place.right ^ place.chosen).tolist())
                nodes.update(map(model.check_node, place.unexplained))
        self.state.close_in(nodes or None)

    def _meanings(self, diagnosis: Diagnosis, drawn: list[Section]) -> dict[Role, str]:
        failure = diagnosis.failure
        first = "one explanation" if failure.known is None else "a right answer"
        if not all(each.shows_reference for each in drawn):
            return {"first": "the right error that was overlooked", "second": _ANSWER}
        is_answer = all(each.rival == "B" for each in drawn) and not any(
            p.torn for p in diagnosis.places
        )
        return {
            "logical": failure.model.words.unseen,
            "first": first if failure.truth is None else "the truth",
            "second": _ANSWER if is_answer else "a rival",
        }

    def _show(self) -> None:
        side, theme, answer = self.state.watched, self.state.session.preferences.theme, self.answer
        remedy = answer.advice.remedy if answer else None
        if remedy:
            self._apply.setText(f"Use {remedy.name.partition(' with ')[0]}")
        self._apply.setVisible(remedy is not None)
        has_turn = side is not None and side.decoding.failure.first_wrong_turn is not None
        self._turn.setVisible(has_turn and not (answer and answer.blame not in (None, "decoder")))
        self._shrink.setVisible(self._failure() is not None and not (side and side.decoding.audit))
        markup = why_markup(answer, self._opened, theme) if answer else paragraph("Looking…")
        self.page.show_markup(markup, theme)
