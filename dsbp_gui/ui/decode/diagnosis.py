"""Why this decoding failed, and what to do next."""

from dsbp_gui.analysis.diagnosis import Finding, diagnose, first_wrong_turn
from dsbp_gui.analysis.outcome import shrink
from dsbp_gui.decoding.settings import PRESETS
from dsbp_gui.models.faults import Faults
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.decode.state import DecodeState, Side
from dsbp_gui.ui.decode.tool import Tool
from dsbp_gui.ui.widgets.pages import Page, paragraph
from dsbp_gui.wording import counted
from dsbp_gui.workspace import edits


class DiagnosisPanel(Tool):
    NAME, TITLE, KEY = "diagnosis", "Why?", "W"
    TIP = "Explain how this decoding ended"

    def __init__(self, state: DecodeState) -> None:
        super().__init__(state)
        self.page = Page("Diagnosis")
        # Jobs of their own, because they outlive this panel's being hidden or redrawn.
        self._shrinking, self._turning = Job(self), Job(self)
        state.decoded.connect(self._turning.cancel)
        state.decoded.connect(self._abandon_shrinking)
        self._memory = w.button(
            "Try memory BP",
            "Switch to adaptive α, serial-variable and 50 iterations, which breaks such ties.",
            lambda: state.edit(
                "change decoder",
                edits.with_settings(
                    state.session.workspace, state.watched_side, **PRESETS["memory"].changes
                ),
            ),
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
        self.setLayout(
            w.column(
                self.page, w.column(self._memory, self._turn, self._shrink, margin=10), spacing=0
            )
        )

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
        self._memory.hide()
        for button in (self._turn, self._shrink):
            button.setVisible(self._failure() is not None)
        self._say(["Looking…"])
        if side:
            faults = self.state.session.workspace.known_faults
            self.job.start(
                lambda _: diagnose(side.timeline.trace, faults),
                lambda found: self._show(side, found),
                patience=0.005,
            )

    def shrink(self) -> None:
        if not (failure := self._failure()):
            self.state.session.noticed.emit(
                "Only an error that the decoder fails on can be shrunk."
            )
            return
        (side, faults), session = failure, self.state.session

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
        side, faults = failure

        def done(turn: tuple[int, int] | None) -> None:
            if turn:
                self.state.go_to_own(side, turn[0])
                self.state.select(turn[1])
                self.state.session.wanted.emit("inspector")

        self._turning.start(lambda _: first_wrong_turn(side.timeline, faults), done)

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

    def _show(self, side: Side, findings: list[Finding]) -> None:
        sentences = [finding.sentence for finding in findings]
        trace = side.timeline.trace
        if not findings and not trace.result.converged:
            sentences = [
                "No oscillation, fixed point or split belief was detected. More iterations "
                "may show one."
            ]
        can_help = trace.settings.alpha != "adaptive" and any(
            f.kind == "split-belief" for f in findings
        )
        if can_help:
            sentences.append(
                "Memory BP is made for split beliefs: it takes bolder steps, and so picks a side."
            )
        self._memory.setVisible(can_help)
        self._say([f"{side.outcome.headline}. {side.outcome.explanation}", *sentences])
        nodes = [
            node
            for f in findings
            for node in (*f.variables, *map(trace.model.check_node, f.checks))
        ]
        self.state.ring(self, nodes, "diagnosed")

    def _say(self, sentences: list[str]) -> None:
        self.page.show_markup(
            "".join(map(paragraph, sentences)), self.state.session.preferences.theme
        )
