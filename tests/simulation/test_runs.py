import csv
import io
from dataclasses import replace

import pytest
import sinter

from dsbp_gui import DecoderSettings
from dsbp_gui.analysis.outcome import verdict_for
from dsbp_gui.decoding.settings import SCHEDULES
from dsbp_gui.errors import InputError
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.simulation import chunks
from dsbp_gui.simulation.census import take_census
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.simulation.export import results_csv
from dsbp_gui.simulation.journal import Journal
from dsbp_gui.simulation.runner import Run
from dsbp_gui.simulation.sinter_csv import SinterFile
from dsbp_gui.simulation.tasks import MOST_ERRORS, MOST_SHOTS, Goal
from tests.support import SINGLE_ERROR_TABLE, eventually

CURVE = Curve(model=catalogue_model("hp129-ds"), eps_s_multiple=1.0)
EXPERIMENT = Experiment(curves=(CURVE,), eps_values=(0.001, 0.01))
TASKS = EXPERIMENT.tasks


def test_a_seed_fixes_the_counts_whatever_the_workers():
    one, five = (Run(TASKS, Goal(3000), workers=workers).wait().counts for workers in (1, 5))
    assert one == five
    other = Run(replace(EXPERIMENT, seed=1).tasks, Goal(3000)).wait().counts
    assert [c.overall for c in other.values()] != [c.overall for c in one.values()]


def test_a_stopped_run_resumes_from_its_journal_to_the_same_counts():
    goal = Goal(10_000)
    run = Run(TASKS, goal)
    while not all(counts.overall.shots for counts in run.wait(0.001).counts.values()):
        pass
    run.stop()
    partial = run.wait().counts
    Journal(TASKS, goal).record(partial)
    whole = Run(TASKS, goal).wait().counts
    assert partial != whole
    assert Run(TASKS, goal, Journal(TASKS, goal).counts).wait().counts == whole


def test_the_coarsest_point_goes_first_when_a_run_is_continued(monkeypatch):
    known, order, real = Run(TASKS[:1], Goal(1000)).wait().counts, [], chunks.run_chunk
    monkeypatch.setattr(
        chunks, "run_chunk", lambda task, *rest: order.append(task) or real(task, *rest)
    )
    Run(TASKS, Goal(2000), known, workers=1).wait()
    assert order[:3] == [TASKS[1]] * 3
    assert TASKS[0] in order


def test_pausing_holds_the_work(chunks_run):
    run = Run(TASKS, Goal(MOST_ERRORS, MOST_SHOTS), workers=2)
    try:
        assert eventually(lambda: chunks_run)
        run.pause()
        held = chunks_run.when_quiet()
        run.pause(False)
        assert eventually(lambda: len(chunks_run) > held)
    finally:
        run.stop()
        run.wait()


def test_a_reference_that_is_too_large_costs_only_its_own_rates():
    experiment = replace(EXPERIMENT, curves=(replace(CURVE, kind="optimal", visible=False), CURVE))
    text = results_csv(experiment, Run(TASKS, Goal(5)).wait().counts)
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [(bool(row["rate"]), "limited to" in row["note"]) for row in rows] == [
        *[(False, True)] * 2,
        *[(True, False)] * 2,
    ]


def test_a_failing_worker_costs_only_its_own_point(monkeypatch):
    real = chunks.run_chunk

    def flaky(task, chunk, stop):
        if task is TASKS[1] and chunk.start:
            raise MemoryError("no room")
        return real(task, chunk, stop)

    monkeypatch.setattr(chunks, "run_chunk", flaky)
    status = Run(TASKS, Goal()).wait()
    assert status.errors == {TASKS[1].key: "MemoryError: no room"}
    assert status.counts[TASKS[1].key].direct.shots > 0
    assert status.counts[TASKS[0].key] == Run(TASKS[:1], Goal()).wait().counts[TASKS[0].key]


def test_kept_failures_are_light_and_fail_in_the_trace():
    results = Run(TASKS, Goal()).wait().counts
    for task in TASKS:
        failures = results[task.key].failures
        assert [faults.weight for faults in failures] == [2] * 6
        for faults in failures:
            assert not verdict_for(task.model, faults, task.settings).is_success


def test_sinter_merges_our_increments(tmp_path):
    path, tasks = tmp_path / "stats.csv", replace(EXPERIMENT, method="direct").tasks
    for goal in (Goal(20), Goal(20), Goal(200)):
        file = SinterFile(path, tasks)
        results = Run(tasks, goal, file.counts).wait().counts
        file.record(results)
    assert len(path.read_text().splitlines()) == 5
    stats = {
        entry.json_metadata["eps_d"]: entry for entry in sinter.read_stats_from_csv_files(path)
    }
    for task in tasks:
        ours, theirs = results[task.key].direct, stats[task.channel.eps_d]
        assert (theirs.shots, theirs.errors) == (ours.shots, ours.errors)
        assert theirs.errors >= 200


@pytest.mark.parametrize("change", [lambda head: head.replace(",", " , "), str.upper])
def test_a_sinter_heading_may_be_padded_or_in_capitals(tmp_path, change):
    path, tasks = tmp_path / "stats.csv", replace(EXPERIMENT, method="direct").tasks
    SinterFile(path, tasks).record(Run(tasks, Goal(5)).wait().counts)
    clean = SinterFile(path, tasks).counts
    head, rows = path.read_text().split("\n", 1)
    path.write_text(f"{change(head)}\n{rows}")
    assert all(counts.direct.errors >= 5 for counts in clean.values())
    assert SinterFile(path, tasks).counts == clean


def test_another_file_is_not_taken_for_sinters(tmp_path):
    path = tmp_path / "notes.csv"
    path.write_text("a,b\n1,2\n")
    with pytest.raises(InputError, match="not a sinter CSV"):
        SinterFile(path, TASKS)
    assert path.read_text() == "a,b\n1,2\n"


def test_csv_keeps_a_label_as_text():
    experiment = replace(EXPERIMENT, curves=(replace(CURVE, label='=1+1,"x"'),))
    text = results_csv(experiment, Run(TASKS, Goal(5)).wait().counts)
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [(row["curve"], row["eps_d"], row["method"]) for row in rows] == [
        ('\'=1+1,"x"', "0.001", "stratified"),
        ('\'=1+1,"x"', "0.01", "direct"),
    ]


@pytest.mark.parametrize(("name", "eps_s", "tried", "failures"), SINGLE_ERROR_TABLE)
def test_census_of_single_errors(name, eps_s, tried, failures):
    for schedule, expected in zip(SCHEDULES, failures, strict=True):
        settings = DecoderSettings(eps_d=0.001, eps_s=eps_s, schedule=schedule)
        census = take_census(catalogue_model(name), settings, 1)
        assert (census.patterns, census.failures, census.sampled) == (tried, expected, False)
        assert len(census.listed) == census.involvement.sum() == expected


@pytest.mark.parametrize(
    ("schedule", "eps_d", "failures"),
    [("parallel", 0.005, 5), ("parallel", 0.01, 3), ("serial", 1e-6, 0), ("serial", 0.05, 0)],
)
def test_single_errors_that_fail_depend_on_the_prior(schedule, eps_d, failures):
    assert (
        take_census(CURVE.model, DecoderSettings(eps_d=eps_d, schedule=schedule), 1).failures
        == failures
    )


def test_census_of_pairs_and_its_sample():
    settings = DecoderSettings(eps_d=0.001, eps_s=0.001)
    whole = take_census(CURVE.model, settings, 2)
    sample = take_census(CURVE.model, settings, 2, max_patterns=20_000)
    assert (whole.patterns, sample.patterns) == (118_441, 20_000)
    assert "sample" in sample.summary
    assert sample.failures / 20_000 == pytest.approx(whole.failures / 118_441, rel=0.2)
