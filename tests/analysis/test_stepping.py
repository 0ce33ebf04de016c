import csv
import json

import numpy as np
import pytest

from dsbp_gui import DecoderSettings
from dsbp_gui.analysis.diagnosis import diagnose, four_cycles_through
from dsbp_gui.analysis.outcome import outcome_of, shrink, verdict_for
from dsbp_gui.analysis.timeline import Move, Timeline
from dsbp_gui.analysis.trace_export import save_trace
from dsbp_gui.analysis.why import why
from dsbp_gui.decoding.settings import PRESETS, SCHEDULES
from dsbp_gui.models.catalogue import catalogue_model
from tests.support import DATA, case


def arrows(timeline, index):
    frame, model = timeline.frame(index), timeline.model
    sign = ">" if frame.step.move is Move.TO_CHECKS else "<"
    ends = (
        (model.variable_name(model.edge_variable[e]), model.edge_check[e] + 1) for e in frame.active
    )
    return " ".join(f"{name}{sign}{check}" for name, check in ends)


@pytest.mark.parametrize(
    ("schedule", "figure"),
    [
        ("parallel", ["E1>1 E2>1 e1>1 E1>2 E2>2 E3>2 e2>2", "E1<1 E2<1 e1<1 E1<2 E2<2 E3<2 e2<2"]),
        (
            "serial",
            ["E1>1 E2>1 e1>1", "E1<1 E2<1 e1<1", "E1>2 E2>2 E3>2 e2>2", "E1<2 E2<2 E3<2 e2<2"],
        ),
    ],
)
def test_steps_are_those_of_the_papers_figures(schedule, figure):
    timeline = Timeline(case("example", "Z1", schedule=schedule)[0])
    steps = range(1, 2 * len(figure) + 3)
    assert [arrows(timeline, index) for index in steps] == [*figure, ""] * 2
    assert timeline.step(len(figure) + 1).move is Move.DECIDE


@pytest.mark.parametrize("schedule", SCHEDULES)
def test_running_until_a_decision_changes(schedule):
    options = {"alpha": "adaptive", "max_iterations": 2, "eps_s": 0.01, "osd": True}
    timeline = Timeline(case("five-qubit", "Y4", schedule=schedule, **options)[0])
    decisions = np.array([timeline.frame(index).decision for index in range(timeline.last + 1)])
    for variable in (0, 3, 6):
        for index in range(0, timeline.last + 1, 3):
            later = np.flatnonzero(decisions[index:, variable] != decisions[index, variable])
            assert timeline.next_change(index, variable) == (
                index + later[0] if later.size else None
            )


@pytest.mark.parametrize(
    ("problem", "options", "kinds", "words"),
    [
        (("five-qubit", "Y4"), {"schedule": "parallel"}, ["oscillation"], "period 2"),
        (("five-qubit", "Y4"), {}, [], ""),
        (("five-qubit", "Y4"), {"schedule": "parallel", "max_iterations": 2}, ["rivals"], ""),
        (
            ("example", "Z1"),
            {"eps_d": 0.1, "eps_s": 0.02},
            ["fixed-point"],
            "1 check unexplained: z1",
        ),
        (("surface-5", "X5 X22"), {"eps_d": 0.05}, ["split-belief"], "the stabilizer z5"),
        (("steane", "X1 X2"), {}, ["logical"], "X1 X2 X3"),
        (("steane", "X1"), {"eps_s": 0.05}, ["confusion"], "on E1 was mistaken for a flip of e6"),
        (
            ("steane", "", [5]),
            {},
            ["ruled-out", "confusion"],
            "flip of e6 was mistaken for a data error on E1",
        ),
    ],
)
def test_diagnosis(problem, options, kinds, words):
    findings = diagnose(*case(*problem, **options))
    assert [finding.kind for finding in findings][: len(kinds) or None] == kinds
    assert words in " ".join(finding.sentence for finding in findings)


def test_an_impossible_bare_syndrome_is_called_so():
    trace, _ = case("five-qubit-ds", "", [1])
    assert "prior ε_S above 0" in why(trace, None).advice.sentence


def test_memory_resolves_a_split_belief():
    assert outcome_of(
        *case("surface-5", "X5 X22", eps_d=0.05, **PRESETS["memory"].changes)
    ).verdict.is_success


def test_cycles_through_a_node():
    model = catalogue_model("example")
    count, edges = four_cycles_through(model, model.variable_edges(0), of_check=False)
    assert (count, sorted(edges)) == (1, [0, 1, 3, 4])
    assert four_cycles_through(model, model.variable_edges(2), of_check=False)[0] == 0
    assert four_cycles_through(model, model.check_edges(1), of_check=True)[0] == 1


def test_a_bare_syndrome_gets_no_verdict_on_the_error():
    outcome = outcome_of(case("five-qubit", "Y4")[0], None)
    assert (outcome.verdict, outcome.operators) == (None, {"estimate": "Y4"})


def test_shrinking_keeps_a_failure():
    model, settings = catalogue_model("hp129-ds"), DecoderSettings()
    assert model.describe(shrink(model, model.parse("X4 Y41 Z91 e8"), settings)) == "e8"
    assert not verdict_for(model, model.parse("e8"), settings).is_success


def test_exports_hold_the_reference_beliefs(tmp_path):
    expected = json.loads((DATA / "decodes.json").read_text())[0]["first_iterations"][1]
    trace, _ = case("example", "Z1", eps_d=0.1, eps_s=0.02, schedule="parallel")
    save_trace(trace, tmp_path / "t.json")
    save_trace(trace, tmp_path / "t.csv")
    document = json.loads((tmp_path / "t.json").read_text())
    assert document["iterations"][1]["flip_beliefs"] == pytest.approx(expected["flip_beliefs"])
    rows = csv.reader((tmp_path / "t.csv").read_text().splitlines()[1:])
    values = {tuple(row[1:5]): float(row[5]) for row in rows}
    assert values["2", "belief_Z", "E1", ""] == pytest.approx(expected["data_beliefs"][0][3])
    assert values["1", "d", "E1", "1"] == pytest.approx(1 - 0.4 / 3)
    assert values["1", "delta", "E1", "1"] == pytest.approx(-(1 - 0.4 / 3) * 0.96)
