"""The words around the page's graph, as HTML. Every text is escaped here, so it stays text."""

import html

import numpy as np

from dsbp_gui.analysis.landmarks import marks_of
from dsbp_gui.analysis.narration import position
from dsbp_gui.decoding.naming import decoder_name
from dsbp_gui.decoding.settings import DEFAULTS, OPTIONS
from dsbp_gui.ui.decode.state import Side
from dsbp_gui.ui.decode.verdict import shown_operators, signed
from dsbp_gui.ui.page.recording import Recording
from dsbp_gui.ui.widgets import subscripts
from dsbp_gui.wording import capitalised, counted, one_line, percent

_MOST_BARS = 3


def prose(text: str) -> str:
    return subscripts(html.escape(text))


def noted(markup: str) -> str:
    """The attribute that shows this markup when its element is pointed at."""
    return f'data-note="{html.escape(markup)}"'


def side_name(recording: Recording, side: int) -> str:
    work = recording.workspace
    if side and work.shown_run:
        return f"{one_line(work.shown_run.name)[:60]}, as recorded"
    return decoder_name(work.decoders[side], work.model)


def verdict(recording: Recording, side: int) -> str:
    outcome = recording.playback.decodings[side].outcome
    labels = {"left over": recording.workspace.model.words.left_over}
    look = ""
    if outcome.verdict is not None:
        look = "good" if outcome.verdict.is_success else "bad"
    facts = {**shown_operators(outcome, is_told=True), "prior": _prior(recording, side)}
    operators = "".join(
        f"<span><i>{prose(labels.get(word, word))}:</i> {prose(value)}</span>"
        for word, value in facts.items()
        if value
    )
    return (
        f'<h2><b class="{look}">{prose(signed(outcome, outcome.title))}</b> {prose(outcome.effort)}'
        f"&ensp; <i>{prose(side_name(recording, side))}</i></h2>"
        f'<p class="operators">{operators}</p>'
    )


def _prior(recording: Recording, side: int) -> str:
    """What the window's sidebar says of the prior; nothing if it is simply the model's own."""
    model, settings, parts = recording.workspace.model, recording.workspace.decoders[side], []
    if model.can.set_rates:
        parts.append(f"ε_D = {settings.eps_d:g}")
        if model.can.hold_paulis and settings.eps_s:
            parts.append(f"ε_S = {settings.eps_s:g}")
        if model.can.hold_paulis and settings.bias != DEFAULTS["bias"]:
            parts.append(f"X:Y:Z = {OPTIONS['bias'].show(settings.bias)}")
    elif model.scale not in (None, 1):
        parts.append(f"the model's × {model.scale:g}")
    if singly := len(settings.qubit_priors) + len(settings.flip_priors):
        parts.append(f"{counted(singly, 'node')} set by hand")
    return ", ".join(parts)


def audit(recording: Recording) -> str:
    """The line that says whether a recorded run is sound; nothing if there is no such run."""
    if not (words := recording.playback.decodings[-1].audit):
        return ""
    sentences = ["✗" if words.mismatch else "✓", words.headline, words.because, *words.remarks()]
    button = ""
    if words.mismatch:
        tick = recording.playback.tick_of(1, words.step)
        stop = min(int(np.searchsorted(recording.ticks, tick)), len(recording.ticks) - 1)
        button = f'<button data-sheet="{stop}">Go to the first difference</button>'
    return f'<p id="audit"><span>{prose(" ".join(filter(None, sentences)))}</span>{button}</p>'


def caption(side: Side) -> str:
    where = position(side.timeline, side.frame.step)
    return (
        f"<b>{prose(where)}</b> {prose(side.caption.sentence)} <i>{prose(side.caption.aside)}</i>"
    )


def tally(side: Side) -> str:
    """An ensemble's tally at this step, always with the rows that it will need at the end."""
    if not (growing := side.decoding.tally):
        return ""
    step = side.frame.step.index
    bars, done = growing.bars(step), growing.tries_done(step)
    heading = "Tally: each try's solution will be added to its class here."
    if bars:
        heading = f"Tally after {'1 try' if done == 1 else f'{done} tries'}, a piece per solution."
    if rest := bars[_MOST_BARS:]:
        share = percent(sum(bar.share for bar in rest))
        heading += f" Not shown: {len(rest)} more of the classes, with {share}."
    rows = []
    for rank, bar in enumerate(bars[:_MOST_BARS]):
        pieces = "".join(
            f'<u style="width:{share:.2%}" {noted(prose(growing.describe(bar, place)))}></u>'
            for place, share in enumerate(bar.shares)
        )
        total = "100 %" if len(bars) == 1 else percent(bar.share)
        notes = [f"{total} in {counted(len(bar.solutions), 'solution')}"]
        if side.is_over and rank == 0:
            notes.append('<b class="accent">the answer</b>')
        if side.is_over and bar.is_right:
            notes.append('<b class="good">✓ right class</b>')
        elif side.is_over and bar.is_right is not None and rank == 0:
            notes.append('<b class="bad">✗ wrong class</b>')
        rows.append(
            f'<p>{capitalised(bar.name)}<span class="bar">{pieces}</span>'
            f"<span>{' '.join(notes)}</span></p>"
        )
    rows += ["<p></p>"] * (min(len(growing.classes), _MOST_BARS) - len(rows))
    return f"<i>{heading}</i>{''.join(rows)}"


def timeline_marks(recording: Recording) -> str:
    """The window's marks, the most important first, on a timeline whose stops are evenly spaced."""
    shares, marks = np.linspace(0, 1, len(recording.ticks)), []
    for mark in marks_of(recording.playback, 0):
        if mark.kind != "moment":
            left = float(np.interp(mark.tick, recording.ticks, shares))
            label = f"<span>{prose(mark.text)}</span>" if mark.text else ""
            marks.append(f'<div class="{mark.kind}" style="left:{left:.2%}">{label}</div>')
    return "".join(marks)
