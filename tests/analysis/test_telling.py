"""The focus, the key moments and the narration, against stepping through every frame."""

import itertools
import re

import numpy as np
import pytest

from dsbp_gui.analysis.diagnosis import diagnose
from dsbp_gui.analysis.findings import Rivals
from dsbp_gui.analysis.focus import MOST_NODES
from dsbp_gui.analysis.landmarks import marks_of
from dsbp_gui.analysis.moments import MARKED
from dsbp_gui.analysis.outcome import verdict_for
from dsbp_gui.analysis.playback import Playback
from dsbp_gui.analysis.remedies import remedies
from dsbp_gui.analysis.timeline import Move
from dsbp_gui.decoding.settings import PRESETS, SCHEDULES
from tests.support import case

PAPER = {"eps_d": 0.001, "eps_s": 0.001}
MEMORY, OSD = PRESETS["memory"].changes, PRESETS["osd"].changes


def playback(*problem, **options):
    trace, faults = case(*problem, **options)
    return Playback([trace], faults)


def caption(decoding, step):
    return decoding.caption(decoding.timeline.frame(step), "moment").sentence.replace("\xa0", " ")


def test_a_change_between_two_moments_is_told_with_the_beliefs_of_their_frames():
    (decoding,) = playback("hp129-ds", "X26 X37 Z80 e64 e70", eps_d=0.01, eps_s=0.01).decodings
    timeline, told = decoding.timeline, 0
    for last, step in itertools.pairwise(decoding.moments.tolist()):
        aside = decoding.caption(timeline.frame(step), "moment").aside
        if match := re.search(r"(\S+) went from ([\d.]+)\s% to ([\d.]+)\s%", aside):
            ((variable, value),) = timeline.model.parse(match[1]).terms
            shown = [100 * timeline.frame(i).beliefs[variable, value] for i in (last, step - 1)]
            assert [float(match[2]), float(match[3])] == pytest.approx(shown, abs=0.5)
            told += 1
    assert told >= 3


def test_the_focus_has_the_truth_the_lit_checks_and_the_suspects():
    played = playback("hp129-ds", "e3 e34", **PAPER)
    model = played.decodings[0].timeline.model
    names = set(map(model.node_name, played.focus.nodes(model)))
    assert names >= {"e3", "e34", "z3", "z34", "E34", "E64", "E79", "z35"}
    assert len(names) < 30


def test_the_focus_of_a_heavy_shot_is_small_and_holds_what_is_unexplained():
    error = " ".join(f"{'XYZ'[q % 3]}{q}" for q in range(7, 441, 17))
    played = playback("surface-21", error, eps_d=0.06)
    decoding = played.decodings[0]
    assert decoding.failure.unexplained.size > 0
    assert set(decoding.failure.unexplained) <= set(played.focus.checks)
    assert len(played.focus.nodes(decoding.timeline.model)) <= MOST_NODES


@pytest.mark.parametrize("schedule", SCHEDULES)
def test_key_moments_are_the_steps_that_matter(schedule):
    decoding = playback("hp129-ds", "X5 Z77 e9", schedule=schedule, **PAPER).decodings[0]
    timeline, focus = decoding.timeline, decoding.variables
    frames = [timeline.frame(step) for step in range(timeline.last + 1)]
    turned = np.diff([frame.decision[focus].astype(int) for frame in frames], axis=0).any(axis=1)
    moved = np.abs(np.diff([frame.beliefs[focus] for frame in frames], axis=0)).max(axis=(1, 2))
    repeated = {i for repeat in decoding.repeats for i in repeat.iterations}
    told = {s + 1 for s in np.flatnonzero(turned) if frames[s + 1].step.iteration not in repeated}
    assert told
    assert told <= set(decoding.moments)
    for step in decoding.moments[1:]:
        is_end = frames[step].step.move is Move.DECIDE
        assert is_end or turned[step - 1] or moved[step - 1] >= MARKED


@pytest.mark.parametrize("schedule", SCHEDULES)
def test_the_narration_has_the_real_numbers(schedule):
    decoding = playback("hp129-ds", "X5 Z77 e9", schedule=schedule, **PAPER).decodings[0]
    timeline, model, checked = decoding.timeline, decoding.timeline.model, 0
    pattern = (
        r"Check (\d+) reads (\d) .* (blames|clears) (\w+), .*"
        r"belief in (\w+).* (?:rises|falls) from ([\d.]+) % to ([\d.]+) %"
    )
    for step in decoding.moments.tolist():
        if found := re.match(pattern, caption(decoding, step)):
            check, bit, verb, name, value, old, new = found.groups()
            variable, frame = model.node_named(name), timeline.frame(step)
            column = "IXYZ".index(value) if value != "being" else 1
            (edge,) = np.intersect1d(
                model.check_edges(int(check) - 1), model.variable_edges(variable)
            )
            assert edge in frame.active
            assert int(bit) == timeline.trace.syndrome[int(check) - 1]
            assert (verb == "blames") == (frame.to_variable[edge] < 0)
            beliefs = [f.beliefs[variable, column] for f in (timeline.frame(step - 1), frame)]
            assert [float(old), float(new)] == pytest.approx(100 * np.array(beliefs), abs=0.51)
            checked += 1
    assert checked


def test_a_cycle_is_told_once():
    decoding = playback("five-qubit", "Y4", schedule="parallel").decodings[0]
    assert [decoding.timeline.step(step).iteration for step in decoding.moments[1:]] == [1, 2, 12]
    assert "Iterations 3 to 12 repeat the decisions of 1 and 2." in caption(
        decoding, decoding.timeline.last
    )


def test_every_step_of_both_sides_can_be_reached():
    traces = [
        case("five-qubit", "Y4", schedule=s, max_iterations=2, osd=True)[0] for s in SCHEDULES
    ]
    for other in traces[1:]:
        played = Playback([traces[0], other], None)
        for side, decoding in enumerate(played.decodings):
            steps = {played.step_at(side, tick) for tick in played.stops("message")}
            assert steps == set(range(decoding.timeline.last + 1))
        assert all(played.tick_at(*played.place_of(t)) == t for t in played.stops("message"))


def test_a_side_rests_on_its_own_key_moment_during_those_of_the_other():
    traces = [case("hp129-ds", "e3 e34", **PAPER, **own)[0] for own in ({}, MEMORY)]
    played = Playback(traces, None)
    for side, decoding in enumerate(played.decodings):
        steps = {played.shown_step(side, tick, "moment") for tick in played.stops("moment")}
        assert steps >= set(decoding.moments)
        assert {decoding.timeline.step(s).move for s in steps - set(decoding.moments)} <= {
            Move.DECIDE
        }


def test_marks_stand_where_tries_begin():
    played = playback("hp129-ds", "e3 e34", **PAPER, **MEMORY)
    timeline = played.decodings[0].timeline
    tries = [mark for mark in marks_of(played, 0) if mark.kind == "try"]
    assert [mark.text for mark in tries] == [f"α {1 - n / 20:g}" for n in range(11)]
    for mark in tries:
        assert timeline.snapshot(timeline.step(mark.tick)).number == 1


def test_a_fault_that_is_never_believed_enough_has_its_wrong_turn_early():
    decoding = playback("surface-9", "Z14 X36 Z61 X75", eps_d=0.05).decodings[0]
    step, variable = decoding.failure.first_wrong_turn
    assert decoding.timeline.model.variable_name(variable) == "E61"
    assert decoding.timeline.step(step).iteration <= 2


def test_a_trapping_set_is_named_by_its_variables_and_odd_checks():
    trace, faults = case("hp129-ds", "e3 e34", **PAPER)
    (trap,) = (each for each in diagnose(trace, faults) if each.kind == "trapping-set")
    values = trap.shown["trap"]
    assert f"({np.count_nonzero(values)}, {trace.model.syndrome(values).sum()})" in trap.sentence


@pytest.mark.parametrize("seed", range(6))
def test_rivals_light_the_same_checks_and_remedies_correct_the_shot(seed):
    rng, found = np.random.default_rng(seed), []
    while not found:
        qubits = rng.choice(49, 5, replace=False) + 1
        error = " ".join(f"{rng.choice(list('XYZ'))}{qubit}" for qubit in qubits)
        trace, faults = case("surface-7", error, eps_d=0.08)
        found = [each.shown for each in diagnose(trace, faults) if "second" in each.shown]
    model = trace.model
    for shown in found:
        assert shown["first"].tolist() != shown["second"].tolist()
        assert np.array_equal(model.syndrome(shown["first"]), model.syndrome(shown["second"]))
    works = verdict_for(model, faults, case("steane", "", eps_d=0.08, **OSD)[0].settings).is_success
    assert works == ("BP + OSD" in [remedy.name for remedy in remedies(trace, faults)])


def test_a_wrong_answer_is_quoted_as_it_was_given():
    error = "X16 Z18 Y22 Y34 X37 Z39 X47 Z50 Y55 Z58 Y59 Y62 X68 X72 Z73 Y87 X114 Z116"
    trace, faults = case("surface-11", error, eps_d=0.09, **OSD)
    (shown,) = (each.shown for each in diagnose(trace, faults) if type(each) is Rivals)
    differ = shown["first"] != shown["second"]
    assert np.array_equal(shown["second"][differ], trace.result.values[differ])


def test_no_remedy_is_offered_for_a_shot_that_none_corrects():
    assert list(remedies(*case("steane", "X1 X2 X3"))) == []
