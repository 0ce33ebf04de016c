"""What the window must show, worked out afresh from its workspace alone."""

from functools import lru_cache

import numpy as np

from dsbp_gui.analysis.outcome import outcome_of
from dsbp_gui.analysis.playback import Playback, usual_grain
from dsbp_gui.analysis.timeline import Timeline
from dsbp_gui.analysis.why import why
from dsbp_gui.codes.distance import ds_distance
from dsbp_gui.decoding.exact import exact_answer
from dsbp_gui.decoding.trace import run_trace
from dsbp_gui.errors import InputError
from dsbp_gui.simulation.census import take_census
from dsbp_gui.ui.decode.inspector_pages import InspectorPages
from dsbp_gui.ui.widgets import Fitted
from tests.support import errors_of


def texts_in(widget):
    return "\n".join(each.full_text for each in widget.findChildren(Fitted) if each.isVisible())


@lru_cache(maxsize=8)
def _timeline(model, syndrome, settings, past):
    return Timeline(run_trace(model, list(syndrome), settings, past_convergence=past))


@lru_cache(maxsize=4)
def _best_chance(model, syndrome, settings):
    try:
        answer = exact_answer(model, np.frombuffer(syndrome, np.uint8), settings)
    except InputError as error:
        return str(error)
    return f"with probability {answer.posterior.single_chance(answer.lightest):.3g}."


_playback = lru_cache(maxsize=4)(Playback)
_why = lru_cache(maxsize=4)(why)
_census = lru_cache(maxsize=4)(take_census)
_ds_distance = lru_cache(maxsize=4)(ds_distance)


class Truth:
    """Nothing is decoded until it is asked for, since a pending screen needs no answer."""

    def __init__(self, user):
        self.work, self.side = user.work, user.state.watched_side
        self.grain = self.work.grain or usual_grain(self.work.model)
        self.settings = self.work.decoders[self.side]

    def timeline(self, side):
        work = self.work
        return _timeline(
            work.model, bytes(work.syndrome), work.decoders[side], work.past_convergence
        )

    def outcome(self, side):
        return outcome_of(self.timeline(side).trace, self.work.truth)

    @property
    def playback(self):
        traces = tuple(self.timeline(side).trace for side in range(len(self.work.decoders)))
        return _playback(traces, self.work.truth)

    def frame(self, side):
        tick = self.playback.tick_at(self.work.step, self.work.between)
        return self.timeline(side).frame(self.playback.shown_step(side, tick, self.grain))

    def caption(self, side):
        caption = self.playback.decodings[side].caption(self.frame(side), self.grain)
        return str(caption).replace("\N{NO-BREAK SPACE}", " ")


def check_screen(user):
    """Each verdict, header and tool that can be seen is pending, or true of the workspace."""
    if user.window.tab == "decode":
        _check_decoding(user, Truth(user))
        _check_tools(user, Truth(user))
    elif user.window.tab == "code":
        if user.work.draft is not None:
            assert user.window.code.editor.text.toPlainText() == user.work.draft
        shown = user.window.code.facts.values["DS distance"]
        assert not shown.isVisible() or shown.text() in (
            "…",
            str(_ds_distance(user.work.model.code)),
        )
    else:
        _check_plot(user)


def _check_decoding(user, truth):
    tab, work = user.window.decode, user.work
    assert tab.sidebar.error.text() == errors_of(work)
    for side in range(len(work.decoders)):
        picture, card = tab.stage.views[side].picture, texts_in(tab.stage.verdicts[side])
        assert np.array_equal(picture.shot.syndrome, work.syndrome)
        if picture.frame:
            assert np.array_equal(picture.frame.beliefs, truth.frame(side).beliefs)
        if "Decoding…" not in card:
            outcome = truth.outcome(side)
            is_clean = work.measured is None and not work.faults.weight
            is_idle = is_clean and outcome.title == "Corrected"
            headline = "There is no error yet." if is_idle else outcome.headline
            assert all(words in card for words in (headline, *outcome.operators.values()))
        assert user.caption(side) == "Decoding…" or user.caption(side) == truth.caption(side)
        if tab.history.isVisible() and (chart := tab.history.rows.chart):
            drawn, own = (t.trace.snapshots for t in (chart.timelines[side], truth.timeline(side)))
            assert np.array_equal([s.log_beliefs for s in drawn], [s.log_beliefs for s in own])


def _plain(text):
    return " ".join(text.replace("_", "").split())


def _check_tools(user, truth):
    tab, work, side = user.window.decode, user.work, truth.side
    if tab.diagnosis.isVisible() and tab.diagnosis.answer and not tab.diagnosis.job.running:
        # That the answer is true is for tests/analysis/test_claims.py; here it must be this shot's.
        answer = _why(truth.timeline(side).trace, work.truth)
        assert tab.diagnosis.answer.text == answer.text
        titles = [section.title for section in answer.sections]
        rest = _plain(tab.diagnosis.page.toPlainText())
        for words in map(_plain, (answer.headline, *answer.notes, *titles, answer.advice.sentence)):
            rest = rest[rest.index(words) + len(words) :]
    if tab.exact.isVisible() and not (text := tab.exact.page.toPlainText()).endswith("…"):
        assert _best_chance(work.model, bytes(work.syndrome), truth.settings) in text
    if tab.census.isVisible() and (text := tab.census.summary.text())[:1].isdigit():
        assert text.startswith(_census(work.model, truth.settings, 1).summary)
    state = user.state
    if tab.inspector.isVisible() and tab.inspector.page.markup and state.selection:
        explainer = InspectorPages(truth.timeline(side), truth.frame(side), "difference")
        node, variables = state.selection[-1], explainer.timeline.model.variables
        if state.selected_edge is not None:
            assert tab.inspector.page.markup == explainer.edge(state.selected_edge)
        elif node < variables:
            assert explainer.variable(node) in tab.inspector.page.markup
        else:
            assert explainer.check(node - variables) in tab.inspector.page.markup


def _check_plot(user):
    chart, experiment = user.window.simulate.chart, user.work.experiment
    if not chart.updating:
        shown = (index for index, curve in enumerate(experiment.curves) if curve.visible)
        points = (point for index in shown for point in experiment.points(index, user.work.results))
        assert [spot.point.estimate for spot in chart.spots] == [p.estimate for p in points]


def belongings(user):
    """All that the user can see or pick, read from the widgets where they hold it."""
    window, work = user.window, user.work
    placement = window.decode.stage.views[0].picture.placement
    picker, curves = window.decode.sidebar.code, window.simulate.sidebar.curves
    return {
        "picker": [picker.itemText(index) for index in range(picker.count())],
        "open code": picker.currentText(),
        "codes": [
            (m.name, m.description, m.fingerprint, m.code and m.code.geometry)
            for m in (work.model, *work.own_models)
        ],
        "curves": [curves.item(row).text() for row in range(curves.count())],
        "places": (placement.whole or placement).points.tolist(),
        "fields": vars(work),
    }
