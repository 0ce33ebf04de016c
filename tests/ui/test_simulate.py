import csv
import html
from dataclasses import replace

import pytest
import sinter
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QHelpEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QToolTip

from dsbp_gui.analysis.outcome import verdict_for
from dsbp_gui.simulation import chunks, threshold
from dsbp_gui.ui.widgets import Complaint, subscripts
from dsbp_gui.workspace import edits
from tests.support import errors_of


@pytest.fixture
def user(launch):
    user = launch()
    user.press("Ctrl+2")
    return user


def shots(user):
    return sum(counts.overall.shots for counts in user.work.results.values())


def start_long_run(user):
    user.click("Precision")
    user.type("Errors for each point", "1,000,000")
    user.type("Shot limit", "1e12")
    user.click(user.window.simulate.start_button)
    user.wait(lambda: shots(user))


def test_a_curve_agrees_with_the_reference_and_leads_to_a_failure(user):
    user.choose("Syndrome noise", "same as data")
    user.click(user.window.simulate.start_button)
    user.finish_run()
    chart = user.window.simulate.chart
    spot = next(spot for spot in chart.spots if spot.point.task.channel.eps_d == 0.01)
    assert 10 ** spot.place.y() == pytest.approx(0.091, rel=0.3)
    place = chart.pixel_of(spot).toPoint()
    QTest.mouseMove(chart.viewport(), place)
    user.wait(lambda: "Mean iterations" in QToolTip.text())
    QApplication.sendEvent(chart.viewport(), QHelpEvent(QEvent.Type.ToolTip, place, place))
    user.qtbot.wait(500)
    assert QToolTip.isVisible()

    user.click(chart.viewport(), place)
    failures = user.window.simulate.details.table
    listed = [failures.model().index(0, column).data() for column in range(2)]
    user.click_item(failures, 0)
    assert user.window.tab == "decode"
    assert listed == [errors_of(user.work), user.state.watched.outcome.verdict.replace("-", " ")]
    assert user.work.settings == spot.point.task.settings
    user.click("Go to the first wrong turn")
    assert user.window.decode.inspector.isVisible()
    (variable,) = user.state.selection
    assert user.state.watched.frame.decision[variable] != user.state.shot.faults[variable]


def test_the_failing_shots_of_a_point_are_a_table_with_a_filter_and_more(user):
    user.click("2 Noisy syndromes")
    user.finish_run()
    chart, details = user.window.simulate.chart, user.window.simulate.details
    spot = next(s for s in chart.spots if (s.curve, s.point.task.channel.eps_d) == (0, 0.01))
    user.click(chart.viewport(), chart.pixel_of(spot).toPoint())
    task, tally = spot.point.task, spot.point.counts.direct

    def listed():
        rows = details.table.model()
        cells = ([rows.index(r, c).data() for c in range(2)] for r in range(rows.rowCount()))
        return {error: verdict.replace(" ", "-") for error, verdict in cells}

    assert set(listed().values()) == {"logical", "residual", "not-converged"}
    user.choose("Verdict to list", "Only logical")
    before = listed()
    user.click("More failing shots")
    assert before.keys() < listed().keys()
    for error, verdict in listed().items():
        assert (
            verdict == "logical" == verdict_for(task.model, task.model.parse(error), task.settings)
        )
    assert details.unharmed.text().startswith(
        f"{tally.unharmed:.0f} of {tally.verdicts['not-converged']:.0f} unconverged"
    )
    assert sum(tally.histogram.values()) == tally.shots
    assert details.histogram.isVisible()


def test_a_plot_has_a_title_and_the_names_of_the_list(user):
    user.click("1 Schedules")
    user.finish_run()
    user.click("2 Noisy syndromes")
    user.finish_run()
    plot = user.window.simulate.chart.plotItem
    assert "Block error rate of hp129-ds" in plot.titleLabel.text
    assert "stratified sampling" in plot.titleLabel.text
    curves = user.window.simulate.sidebar.curves
    names = [subscripts(curves.item(row).text()) for row in range(curves.count())]
    assert [label.text.partition(":")[0] for _, label in plot.legend.items] == names


def test_the_papers_second_and_third_figure_share_their_counts(user):
    user.click("2 Noisy syndromes")
    user.finish_run()
    chart, counted = user.window.simulate.chart, shots(user)
    assert len(chart.spots) == 4 * 13
    user.click("3 Equal time")
    user.finish_run()
    assert shots(user) == counted
    assert 10 ** chart.spots[0].place.x() == pytest.approx(1e-5 / 740e-9, rel=1e-4)
    user.type("Round time", "370")
    assert 10 ** chart.spots[0].place.x() == pytest.approx(1e-5 / 370e-9, rel=1e-4)


def test_pause_resume_stop_and_more_precision(user, chunks_run):
    start_long_run(user)
    button = user.window.simulate.start_button
    user.click(button)
    assert button.text() == "Resume"
    chunks_run.when_quiet(lambda seconds: user.qtbot.wait(round(1000 * seconds)))
    paused_at = shots(user)
    user.click(button)
    user.wait(lambda: shots(user) > paused_at)
    user.click("Stop")
    stopped_at = shots(user)
    user.click("More precision")
    assert user.work.experiment.goal.max_errors == 4_000_000
    assert shots(user) >= stopped_at
    user.wait(lambda: shots(user) > stopped_at)


def test_closing_in_the_middle_of_a_run(user):
    start_long_run(user)
    user.will_answer("Discard")
    assert user.window.close()


def test_curves_are_duplicated_hidden_and_removed(user):
    user.click("Duplicate")
    user.choose("Schedule", "parallel")
    assert [curve.decoder.schedule for curve in user.work.experiment.curves] == [
        "serial",
        "parallel",
    ]
    QTest.keyClick(user.find("Curves"), Qt.Key.Key_Space)
    user.wait(lambda: not user.work.experiment.curves[1].visible)
    user.click("Remove")
    user.click("Remove")
    assert not user.work.experiment.curves
    user.press("Ctrl+Z")
    assert user.find("Curves").count() == 1


def test_a_threshold_takes_one_click(user, monkeypatch):
    monkeypatch.setitem(threshold._DISTANCES, "surface", (3, 7))
    user.menu("Threshold of the surface code")
    user.finish_run()
    simulate = user.window.simulate
    assert [curve.model.name for curve in user.work.experiment.curves] == ["surface-3", "surface-7"]
    (found,) = simulate.chart.thresholds
    assert 0.15 < found.marked.eps_d < 0.19
    assert f"surface crossing: {found.marked}" in html.unescape(simulate.drawing().svg().decode())
    user.press("Ctrl+Z")
    assert simulate.chart.thresholds == []


def test_the_optimum_is_drawn_for_a_narrow_code_only(user):
    user.menu("Maximum-likelihood optimum")
    assert "limited to" in user.window.simulate.complaint.text()
    user.choose("Code", "steane")
    assert not user.window.simulate.complaint.isVisible()


def test_the_lookup_tables_gamma_is_counted_and_shown(user):
    user.menu("Lookup-table reference")
    assert any("73,359 of 74,304" in label.text() for label in user.window.findChildren(QLabel))


def test_a_point_without_errors_is_an_upper_bound(user):
    user.click("Precision")
    user.type("Shot limit", "100")
    user.choose("Estimator", "direct")
    user.click(user.window.simulate.start_button)
    user.finish_run()
    first = user.window.simulate.chart.spots[0]
    assert (first.point.estimate.errors, 10 ** first.place.y()) == (
        0,
        pytest.approx(0.037, abs=1e-3),
    )


def test_a_point_that_stopped_at_the_shot_limit_says_so(user):
    user.choose("Code", "bb144")
    user.choose("Syndrome noise", "0")
    user.type("Highest data error rate", "0.001")
    user.click("Precision")
    user.type("Shot limit", "20000")
    user.click(user.window.simulate.start_button)
    user.finish_run()
    chart = user.window.simulate.chart
    (spot,) = chart.spots
    assert spot.point.estimate.errors > 0
    assert 10 ** spot.place.y() == pytest.approx(spot.point.estimate.high)
    user.click(chart.viewport(), chart.pixel_of(spot).toPoint())
    shown = " ".join(text.text() for text in user.window.findChildren(QLabel) if text.isVisible())
    for words in ("1 point stopped at the shot limit", "Rate &lt; ", "Stopped at the shot limit"):
        assert words in shown


def test_forgetting_the_counts_can_be_undone_and_redone(user):
    user.click(user.window.simulate.start_button)
    user.finish_run()
    counted = user.work.results
    user.menu("Forget the counts")
    assert (shots(user), user.window.simulate.chart.spots) == (0, [])
    user.press("Ctrl+Z")
    assert (user.work.results, len(user.window.simulate.chart.spots)) == (counted, 7)
    user.press("Ctrl+Shift+Z")
    assert shots(user) == 0


@pytest.mark.parametrize("suffix", ["svg", "png"])
def test_a_control_character_in_a_label_does_not_break_an_export(user, pick, tmp_path, suffix):
    curve = replace(user.work.experiment.curves[0], label="a\x07b\x00c\ufffe")
    user.window.session.edit("label", edits.with_curves(user.work, 0, curve))
    path = pick(tmp_path / f"plot.{suffix}")
    user.export("This graph or plot…")
    assert (b"a b c" if suffix == "svg" else b"PNG") in path.read_bytes()


def test_a_failing_worker_is_shown(user, monkeypatch):
    monkeypatch.setattr(chunks, "run_chunk", lambda *_: 1 / 0)
    user.click(user.window.simulate.start_button)
    user.finish_run()
    assert any("ZeroDivisionError" in line.text() for line in user.window.findChildren(Complaint))


def test_exports_keep_a_label_as_text(user, pick, tmp_path):
    user.click("More")
    user.type("Curve label", "<b>a & b")
    user.click(user.window.simulate.start_button)
    user.finish_run()
    for entry, name in (
        ("Curves as CSV…", "a.csv"),
        ("Direct counts for sinter…", "s.csv"),
    ):
        pick(tmp_path / name)
        user.menu(entry)
    pick(tmp_path / "p.svg")
    user.export("This graph or plot…")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))
    assert [row["curve"] for row in rows] == ["<b>a & b"] * 7
    direct = sorted(int(row["shots"]) for row in rows if row["method"] == "direct")
    assert sorted(s.shots for s in sinter.read_stats_from_csv_files(tmp_path / "s.csv")) == direct
    assert "&lt;b&gt;a &amp; b" in (tmp_path / "p.svg").read_text()
