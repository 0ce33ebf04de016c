from dataclasses import replace

import numpy as np

from dsbp_gui.models.judging import Verdict
from dsbp_gui.simulation.counts import Counts, Tally
from dsbp_gui.simulation.experiment import Experiment
from dsbp_gui.simulation.threshold import thresholds, with_family

FAMILY = with_family(Experiment(), "surface")
SHOTS = 20_000


def drawn(seed, crossing_of, experiment=FAMILY):
    """Counts from rates of a known form."""
    rng, results = np.random.default_rng(seed), {}
    for task in experiment.tasks:
        distance = task.model.code.n**0.5
        rate = 0.2 * (task.channel.eps_d / crossing_of(distance)) ** (1 + distance / 4)
        errors = int(rng.binomial(SHOTS, min(rate, 0.9)))
        verdicts = {Verdict.LOGICAL: errors, Verdict.CORRECTED: SHOTS - errors}
        results[task.key] = Counts(Tally(SHOTS, errors, verdicts))
    return thresholds(experiment, results)


def test_the_interval_covers_the_true_crossing_and_drift_is_rarely_claimed():
    found = [drawn(seed, lambda _: 0.173)[0] for seed in range(200)]
    covered = [abs(each.overall.eps_d - 0.173) < each.overall.margin for each in found]
    assert 0.9 < np.mean(covered) < 0.995
    assert np.mean([each.drifts for each in found]) < 0.1


def test_a_drift_is_told():
    (found,) = drawn(0, lambda distance: 0.185 - 0.0007 * distance)
    assert "drift, so they fix no threshold" in found.sentence
    assert found.marked.sizes == (13, 17)


def test_curves_that_do_not_cross_get_no_mark():
    (found,) = drawn(0, lambda _: 0.25)
    assert (found.marked, "no clear crossing" in found.sentence) == (None, True)


def test_only_curves_that_differ_in_size_alone_are_a_family():
    small, large = FAMILY.curves[:2]
    for other in (replace(large, eps_s_multiple=1.0), replace(large, visible=False)):
        assert drawn(0, lambda _: 0.173, replace(FAMILY, curves=(small, other))) == []


def test_as_many_cycles_as_the_distance_are_a_family():
    experiment = with_family(Experiment(), "surface", cycles=True)
    assert [curve.model.cycles for curve in experiment.curves] == [3, 5, 7]
    (found,) = drawn(0, lambda _: 0.048, experiment)
    assert abs(found.marked.eps_d - 0.048) < 0.002


def test_curves_for_another_range_stay_and_are_not_run():
    experiment = with_family(FAMILY, "surface", cycles=True)
    assert [curve.visible for curve in experiment.curves] == [False] * 4 + [True] * 3
    assert {task.model.cycles for task in experiment.shown_tasks} == {3, 5, 7}
    assert len(with_family(experiment, "surface").curves) == 7
    assert all(curve.visible for curve in with_family(FAMILY, "toric").curves)
