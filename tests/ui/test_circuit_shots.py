"""Circuits that are sampled themselves, and the remedy for shots that do not converge."""

import shutil

import pytest

from dsbp_gui.models.judging import Verdict
from tests.support import DATA


def open_file(user, pick, path):
    pick(path)
    user.press("Ctrl+O")


def run(user):
    user.press("Ctrl+2")
    user.click(user.window.simulate.start_button)
    user.finish_run()
    return user.window.simulate.chart


def test_erasure_is_sampled_and_a_failing_shot_opens(user, pick):
    open_file(user, pick, DATA / "erasure.stim")
    user.click("Random")
    assert user.work.measured
    assert user.work.observed is not None
    chart = run(user)
    (spot,) = chart.spots
    assert spot.point.estimate.rate == pytest.approx(0.0135, rel=0.35)
    user.click(chart.viewport(), chart.pixel_of(spot).toPoint())
    table = user.window.simulate.details.table
    # Only a shot with all three bits erased can fail.
    assert table.model().index(0, 0).data().startswith("D0 D1 D2")
    user.click_item(table, 0)
    assert user.window.tab == "decode"
    assert "Logical error" in user.verdict


def test_start_leaves_approximate_counts_alone(user, pick, tmp_path):
    open_file(user, pick, shutil.copy(DATA / "workspace-v2-erasure.dsbp", tmp_path))
    old = dict(user.work.results)
    spots = sorted(run(user).spots, key=lambda spot: spot.curve)
    assert old.items() < user.work.results.items()
    assert [spot.point.task.is_approximate for spot in spots] == [True, True, False]
    curves = user.window.simulate.sidebar.curves
    assert ["(approximate)" in curves.item(row).text() for row in (0, 1)] == [True, False]


def test_one_click_reruns_a_stalled_curve_with_osd(user):
    user.press("Ctrl+2")
    user.choose("Code", "surface-circuit-3")
    chart, bar = run(user), user.window.simulate.stall_bar
    assert "did not converge" in bar.text.text()
    before = chart.spots[-1].point.estimate.rate
    user.click("Turn on OSD")
    user.finish_run()
    after = chart.spots[-1].point.estimate
    assert (after.rate < before, after.verdicts[Verdict.NOT_CONVERGED]) == (True, 0)
    assert not bar.isVisible()
    user.press("Ctrl+Z")
    assert bar.isVisible()


def test_one_click_reruns_a_stalled_census_with_osd(user):
    user.set_up("surface-5")
    user.press("N")
    user.find("Census weight").setValue(2)
    user.click("Run census")
    summary = user.find("Census weight").parent().summary
    assert "did not converge" in summary.text()
    user.click("Turn on OSD")
    assert user.work.settings.osd
    assert "errors of weight 2 fail" in summary.text()
    assert "converge" not in summary.text()
