"""Why this decoding failed, and what to do next."""

import html
import re
from functools import partial

import numpy as np
from PySide6.QtCore import QUrl

from dsbp_gui.analysis.blame import Judgement, judgement, rough_blame
from dsbp_gui.analysis.diagnosis import Finding, Remedy, Role, difference, findings_in, remedies
from dsbp_gui.analysis.outcome import shrink
from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.phrases import operator
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.decode.state import DecodeState, Side
from dsbp_gui.ui.decode.tool import Tool
from dsbp_gui.ui.graph.highlights import STYLES, together, traced
from dsbp_gui.ui.widgets.glossary import glossed, open_entry
from dsbp_gui.ui.widgets.pages import Page, paragraph
from dsbp_gui.wording import counted, listing
from dsbp_gui.workspace import edits

_NOTHING_FOUND = "No oscillation, fixed point or rival was detected. More iterations may show one."
# The most telling first.
_ORDER = (
    "ruled-out", "oscillation", "rivals", "split-belief", "thin-belief", "logical", "confusion",
    "fixed-point", "trapping-set",
)  # fmt: skip


class DiagnosisPanel(Tool):
    NAME, TITLE, KEY = "diagnosis", "Why?", "W"
    TIP = "Explain how this decoding ended"

    def __init__(self, state: DecodeState) -> None:
        super().__init__(state)
        self.page = Page("Diagnosis")
        # Its own job, because it outlives this panel's being hidden or redrawn.
        self._shrinking = Job(self)
        state.decoded.connect(self._abandon_shrinking)
        self.page.anchorClicked.connect(self._open_link)
        # Each of these arrives when it is ready; the last two can take a second or more.
        self._judging, self._trying = Job(self), Job(self)
        self._findings: list[Finding] | None = None
        self._chosen: int | None = None
        self._drawn: set[Role] = set()
        self._is_lost = False
        self._blame = self._advice = ""
        self._remedy: Remedy | None = None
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
        self._findings, self._chosen, self._blame, self._advice = None, None, "", ""
        self._remedy, self._is_lost = None, False
        self._apply.hide()
        self._turn.setVisible(self._failure() is not None)
        self._shrink.setVisible(self._failure() is not None and not (side and side.decoding.audit))
        self._show()
        if side:
            self.state.reveal()
            self.job.start(
                lambda _: findings_in(side.decoding.failure), self._arrive, patience=0.005
            )

    def set_aside(self) -> None:
        self._judging.cancel()
        self._trying.cancel()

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

    def _arrive(self, findings: list[Finding]) -> None:
        told = (finding for finding in findings if not finding.is_aside)
        self._findings = sorted(told, key=lambda finding: _ORDER.index(finding.kind))
        side = self.state.watched
        if side and side.decoding.failure.failed and (faults := side.decoding.failure.known):
            trace = side.timeline.trace
            self._blame, self._advice = (
                "Asking the best possible decoder…",
                "Trying other decoders…",
            )
            self._judging.start(
                partial(judgement, trace, faults), self._judged, lambda _: self._judged(None)
            )
            if side.decoding.audit:  # a change of our settings is no remedy for another's decoder
                self._advice = ""
            else:
                self._trying.start(partial(remedies, trace, faults), self._tried)
        self._choose(None)

    def _judged(self, found: Judgement | None) -> None:
        rough = rough_blame(self.state.watched.decoding.failure) if self.state.watched else ""
        self._blame = found.sentence if found else rough
        self._is_lost = found is not None and found.blame == "noise"
        self._show()

    def _tried(self, found: list[Remedy]) -> None:
        self._advice = "No other schedule or preset corrects this shot either."
        if found:
            self._remedy = found[0]
            self._advice = (
                f"Tried on this shot: it is corrected by {listing(r.name for r in found)}."
            )
            self._apply.setText(f"Use {found[0].name.partition(',')[0]}")
            self._apply.show()
        self._show()

    def _apply_remedy(self) -> None:
        if self._remedy:
            state = self.state
            changed = edits.with_settings(
                state.session.workspace, state.watched_side, **self._remedy.changes
            )
            state.edit("change decoder", changed)

    def _choose(self, index: int | None) -> None:
        """One finding alone on the graph; with None or a second click, all that go together."""
        self._chosen = None if index == self._chosen else index
        findings, model = self._findings or [], self.state.shot.model
        drawn = (
            [f for f in findings if f.kind != "trapping-set"]
            if self._chosen is None
            else [findings[self._chosen]]
        )
        values: dict[Role, Paulis] = {}
        for finding in drawn:
            for role, own in finding.shown.items():
                values[role] = np.where(own > 0, own, values.get(role, 0))
        meanings = {"logical": model.words.unseen, **self._meanings()}
        highlights = [
            traced(role, model, own, meanings.get(role, "")) for role, own in values.items()
        ]
        self._drawn = set(values)
        self.state.highlight(self, together(highlights), self.state.watched_side)
        self._show()

    def _meanings(self) -> dict[Role, str]:
        side = self.state.watched
        if not side or side.decoding.failure.right_answer is None:
            return {}
        failure = side.decoding.failure
        return {
            "first": "a right answer" if failure.truth is None else "the truth",
            "second": "the decoder's answer" if failure.answered_wrongly else "a rival",
        }

    def _show(self) -> None:
        side, theme = self.state.watched, self.state.session.preferences.theme
        if not side or self._findings is None:
            self.page.show_markup(paragraph("Looking…"), theme)
            return
        outcome, wrong = side.outcome, difference(side.decoding.failure)
        parts = [paragraph(f"{outcome.headline}. {outcome.explanation} {wrong}")]
        for index, finding in enumerate(self._findings):
            words = "Show all" if index == self._chosen else "Show"
            link = f' <a href="finding:{index}">{words}</a>' * bool(finding.shown)
            parts.append(f"<p class=sentence>{self._tagged(finding)}{link}</p>")
        if not self._findings and not side.timeline.trace.result.converged:
            parts.append(paragraph(_NOTHING_FOUND))
        parts[1:1] = [f"<p class=sentence><b>{html.escape(self._blame)}</b></p>"] * bool(
            self._blame
        )
        luck = " That is luck." * bool(self._is_lost and self._remedy)
        parts += [paragraph(self._advice + luck)] * bool(self._advice)
        self.page.show_markup(
            glossed("".join(parts), "advanced", set(), f"color: {theme.text}"), theme
        )

    def _open_link(self, link: QUrl) -> None:
        if not open_entry(self, link.toString()):
            self._choose(int(link.path()))

    def _tagged(self, finding: Finding) -> str:
        """Its sentence, with each tag of the graph before the faults that bear it."""
        model, tones = self.state.shot.model, self.state.session.preferences.theme.tones
        markup = w.subscripts(html.escape(finding.sentence))
        for role in (role for role in finding.shown if role in self._drawn):
            tag, tone, _ = STYLES[role]
            is_net = role == "logical"
            values = model.lasting(finding.shown[role]) if is_net else finding.shown[role]
            named = re.escape(html.escape(operator(model, values, lasting=is_net)))
            found = re.search(
                rf"(?:between|and|operator|error|codeword|,) ({named})(?! ?\w+\d)", markup
            )
            place = found.start(1) if found else 0
            mark = f'<b style="color: {tones[tone]}">({tag})</b>&nbsp;'
            markup = markup[:place] + mark + markup[place:]
        return markup
