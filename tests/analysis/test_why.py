"""Shots on which an answer to Why? is easy to get wrong, and how the answer reaches its readers."""

import json
import re
import subprocess
import sys

import numpy as np
import pytest

from dsbp_gui import DecoderSettings, FaultModel, explain, load_model
from dsbp_gui.analysis import best_decoder
from dsbp_gui.analysis.best_decoder import Case, weigh
from dsbp_gui.analysis.blame import whether_lost_anyway
from dsbp_gui.analysis.playback import Playback
from dsbp_gui.analysis.why import why
from dsbp_gui.cli.main import main
from dsbp_gui.errors import InputError
from dsbp_gui.models.judging import predicted
from dsbp_gui.simulation.next_failure import next_failure
from tests.support import case

BOTH = {"eps_d": 0.01, "eps_s": 0.01}


def said(*problem, **options):
    return why(*case(*problem, **options)).text.replace("\xa0", " ")


@pytest.mark.parametrize("name", ["steane", "hp129-ds", "five-qubit-ds"])
def test_a_flip_that_the_prior_rules_out_is_the_priors_fault(name):
    answer = why(*case(name, "e1"))
    assert answer.blame == "prior"
    assert answer.headline.startswith("The prior's fault: it gives e1 no chance")
    assert "luck" not in answer.text
    assert "ε_S" in answer.advice.sentence


def test_a_truth_that_is_only_very_unlikely_is_not_the_priors_fault():
    error = " ".join(f"X{qubit}" for qubit in range(1, 42))
    assert why(*case("surface-7", error, eps_d=1e-12)).blame != "prior"


def test_what_is_missed_is_named_beside_what_is_taken():
    text = said("repetition-circuit-3", "F15 F17")
    assert "It missed F17, which leaves D5 unexplained." in text
    assert "BP ends with part of (A) and none of (B)" in text
    assert "F17: prior 0.6 %, belief 1.8 %; X on qubit 4" in text


def test_swinging_across_a_stabilizer_is_said():
    text = said("bb144", "X3 Z34 Y43 Y54 Z100", eps_d=0.05)
    for words in ("the stabilizer z118", "BP swings between them", "and all of (B)"):
        assert words in text


def test_swings_that_have_died_down_are_not_said_to_go_on():
    text = said("surface-circuit-5", "F0 F17 F185 F425 F458 F799 F1375 F1478")
    assert "fixed point" in text
    assert "swings" not in text


def test_a_suspect_that_would_serve_is_not_called_innocent():
    text = said("surface-5", "X7@1 e22@1", cycles=5, eps_d=0.02, eps_s=0.02)
    assert "X7@1 does not show on its only check, since the true e22@1 cancels it." in text
    assert re.search(r"Adding X7@2 \(\d+ %\) or X14@2 \(\d+ %\) would put this right", text)
    assert "innocent" not in text


def test_the_odds_on_a_wide_graph_do_not_suffer_from_a_heavy_truth():
    # A sum over all syndromes, cycle by cycle, gives 1.11 for the answer and 2.67 for the rival.
    error = "X5@1 Y3@2 Z8@2 Y10@2 X11@2 e1@2 e2@2 e4@2 Y2@3 X7@3 X8@3 X19@3 Y14@4 e9@4 e13@5 e14@5"
    shot = case("surface-5", f"{error} Y16@6", cycles=5, eps_d=0.03, eps_s=0.03, osd=True)
    found = weigh(Case.of(*shot))
    assert found.answered.chance / found.right.chance == pytest.approx(1.11, rel=0.2)
    assert found.rival.chance / found.right.chance == pytest.approx(2.67, rel=0.2)
    assert re.search(r"another wrong answer is about [23][.\d]* times", why(*shot).headline)


def test_a_bare_tally_gives_no_odds(monkeypatch):
    monkeypatch.setattr(best_decoder, "_MOST_NEARBY", 0)
    answer = why(*case("hp129-ds", "Y64 X78 e59 e68 e83", osd=True, **BOTH))
    assert "a wrong answer seems likelier than the right one" in answer.headline
    # X111 e51 against e59 e68 e83: (0.01 / 3) / 0.01 / (0.01 / 0.99) = 33
    assert answer.sections[-1].gist == "Alone, (B) is 33 times as likely as (A)."


def test_an_unlikely_answer_of_osd_is_traced_to_bp():
    error = "F189 F303 F397 F487 F784 F1076 F1283 F1590"
    trace, _ = case("surface-circuit-5", error, osd=True)
    wrong = [792, 873, 1248, 1666, 1667]
    assert trace.result.values[wrong].all()
    assert trace.runs[0].values[wrong].tolist() == [1, 1, 1, 0, 0]
    text = said("surface-circuit-5", error, osd=True)
    assert "BP had already chosen 3 of the 5 faults of (B)" in text


@pytest.mark.parametrize(("error", "is_right"), [("Y21 e54 e57", True), ("X26 X37 Z80", False)])
def test_a_stall_that_has_every_data_error_is_said_to(error, is_right):
    assert ("would undo every data error" in said("hp129-ds", error, **BOTH)) == is_right


def test_a_belief_is_the_one_in_the_picture():
    assert "X37 (49 %)" in said("hp129-ds", "X26 X37 Z80 e64 e70", **BOTH)


@pytest.mark.parametrize(("error", "is_right"), [("F1427 F1489 F1490", True), ("F12 F45", False)])
def test_a_stall_that_predicts_the_observables_rightly_is_said_to(error, is_right):
    text = said("surface-circuit-5" if is_right else "colour-circuit-3", error)
    assert "Not converged" in text
    assert ("predicts the observables rightly" in text) == is_right


def test_only_a_whole_guess_is_said_to_give_the_right_observables():
    text = str(explain("repetition-circuit-3", "D1 D7 L0", DecoderSettings(osd=True)))
    assert "gives the right observables: F0 F1 F20." in text


def test_a_trapping_set_is_made_of_the_wrong_variables():
    assert "2 wrong variables (E3 and E23)" in said("surface-5", "X3 Y21 X22 X23", eps_d=0.08)


def test_faults_that_are_made_up_replace_nothing():
    text = said("steane", "Y7", eps_d=0.05, eps_s=0.05, schedule="parallel")
    assert "1. Added (B) Y3 Y5 Y6" in text
    assert "no error" not in text


def test_two_wrong_qubits_of_one_rivalry_are_one_place():
    text = said("surface-5", "X5 X22")
    assert text.count("Torn between (A) X5 X22 and (B) X12 X17") == 1
    assert "2 places" not in text


def test_a_rivalry_that_accounts_for_two_places_makes_them_one():
    text = said("colour-circuit-3", "F12 F45")
    assert "1. Torn between (A) F12 F45 and (B) F2 F59" in text
    assert "It missed F12 F45, which leaves D0, D1, D2 and D5 unexplained." in text
    assert "The best decoder is wrong too: it chooses (C) F6" in text


def test_a_gist_names_what_is_wrong_beside_a_rivalry():
    answer = why(*case("surface-circuit-5", "F956 F1246 F1347 F1406 F1647"))
    assert answer.sections[0].gist.endswith("Apart from these, it missed F956.")


def test_a_clue_is_never_on_a_harmless_loop():
    error = "Z1 Y8 Z9 Y27 Y33 Z39 Y48 Y50 Y52 X68 X71 Y81"
    text = said("surface-9", error, eps_d=0.08, osd=True)
    assert "looks guilty" in text or "shows on" in text
    assert "X10 is innocent" not in text  # X10 X33 X50 X69 is a stabilizer


def test_a_shot_that_is_lost_to_a_wrong_reading_does_not_ask_for_a_larger_code():
    assert "Redundant checks or more cycles" in said("surface-5", "X3", **BOTH)
    for name, error in (("steane", "X1 X2"), ("hamming", "b1 b2")):
        assert "a stronger code" in said(name, error)


def test_a_rival_that_bp_takes_whole_is_not_why_it_stalled():
    error = "Z3 X7 X17 Z18 X21 Y32 Z37 Z45 Y51 X78"
    text = said("surface-9", error, eps_d=0.08, osd=True)
    assert "Why BP stalled: trusting the wrong faults" in text
    assert "Alone, (A) and (B) are equally likely" in text
    assert "Chose (C) Y18 X39 X58 X75 instead of (A)" in text


def test_a_right_error_that_was_overlooked_is_named_and_drawn():
    answer = why(*case("surface-circuit-5", "F767 F1036 F1037 F1057 F1352", osd=True))
    assert answer.sections[-1].title.startswith("It overlooked a likelier error")
    assert "alone is 180 times as likely as its answer" in answer.sections[-1].sentences[0]
    assert np.flatnonzero(answer.sections[-1].shown["first"]).tolist() == [768, 1141]


def test_an_ensemble_says_when_one_try_would_have_failed():
    ensemble = {"eps_d": 0.08, "osd": True, "tries": 24}
    assert "first try alone would have failed" in said("surface-5", "Y11 X15 X20", **ensemble)
    assert "first try" not in said("surface-5", "X5", **ensemble)


def test_a_tie_far_from_the_unexplained_check_is_not_the_cause():
    error = "Y7@2 Y19@2 e5@3 e19@3 X7@4 e1@4 e14@4"
    model = load_model("surface-5", cycles=5)
    text = str(explain(model, error=error, settings=DecoderSettings(eps_d=0.02, eps_s=0.02)))
    assert "z7@2 unexplained" in text
    assert "Torn between (A) X7@4" not in text


def test_four_places_are_four():
    answer = why(*case("hp129-ds", "Z12 X28 X37 Y85 e14 e44 e48 e56 e80", **BOTH))
    assert [section.heading.partition(",")[0] for section in answer.sections[:4]] == [
        "1. Chose (B) Z89 instead of (A) e44",
        "2. Missed (A) X28",
        "3. Missed (A) e56",
        "4. Missed (A) e80",
    ]


@pytest.mark.parametrize(
    ("name", "error"),
    [("steane", "X1 X2 X3"), ("steane", "X1 X2"), ("surface-9", "Z1 Z2 Z3 Z4 Z5 Z6 Z7")],
)
def test_a_shot_that_was_lost_anyway_has_no_wrong_turn(name, error):
    trace, faults = case(name, error)
    assert why(trace, faults).blame == "noise"
    assert Playback([trace], faults).decodings[0].failure.first_wrong_turn is None


def test_the_narration_names_no_winner_of_a_tie_and_calls_a_factor_a_factor():
    trace, faults = case("five-qubit", "Y4")
    (decoding,) = Playback([trace], faults).decodings
    asking, answering = (
        str(decoding.caption(decoding.timeline.frame(i), "message")) for i in (1, 2)
    )
    assert "E1, E2, E3 and E4 tie for the likeliest" in asking
    # Each of three other qubits flips the check with chance 2ε/3.
    delta = (1 - 4 * 0.01 / 3) ** 3
    assert f"multiplying its odds by {(1 + delta) / (1 - delta):.0f}." in answering


def test_a_close_contest_on_a_wide_graph_is_not_called():
    model = load_model("surface-circuit-5")
    wide = FaultModel.build(
        {"a": 0.1, "b": 0.102} | {f"F{v}": 0.001 for v in range(model.variables)},
        {"c": ["a", "b"]}
        | {
            f"D{c}": [f"F{v}" for v in model.edge_variable[model.check_edges(c)]]
            for c in range(model.checks)
        },
        {"o": ["a"]},
    )
    shot = explain(wide, error="a")
    assert (shot.verdict, shot.blame) == ("logical", None)
    assert str(shot).startswith("Cannot tell whose fault")


def test_the_shots_tool_has_an_answer_on_a_wide_graph():
    model, settings = load_model("surface-circuit-5"), DecoderSettings()
    truth = model.values(model.parse("F100"))
    shot = Case(model, model.syndrome(truth), settings, predicted(model, truth))
    assert whether_lost_anyway(shot).startswith("Probably not lost anyway")


def test_the_command_prints_the_answer_in_its_order(capsys):
    arguments = ["decode", "surface-5", "--error", "X5 X22"]
    answer = why(*case("surface-5", "X5 X22"))
    main(arguments)
    assert capsys.readouterr().out.endswith(f"{answer.text}\n")
    main([*arguments, "--json"])
    record = json.loads(capsys.readouterr().out)
    assert (record["why"], record["diagnosis"][0]) == (answer.text, "split-belief")
    lines = answer.text.splitlines()
    assert lines[0].startswith("BP's fault: it stalled, torn between equivalent errors")
    assert lines[-1] == "Tried on this shot: BP + OSD corrects it."


def test_an_answer_needs_neither_numba_nor_qt():
    program = (
        "import sys, dsbp_gui; str(dsbp_gui.explain('surface-circuit-5', error='F0 F1 F2 F3'));"
        "assert not {'numba', 'PySide6'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize("name", ["five-qubit", "hamming", "bb144", "repetition-circuit-5"])
def test_the_next_failure_fails(name):
    model, settings = load_model(name), DecoderSettings(eps_d=1e-5, osd=True)
    shot = next_failure(model, settings, np.random.default_rng(1))
    assert not explain(model, error=model.values(shot.truth), settings=settings).verdict.is_success
    assert np.array_equal(model.syndrome(model.values(shot.truth)), shot.syndrome)


def test_a_decoder_that_never_fails_is_said_to():
    model = FaultModel.build({"a": 0.1}, {"c": ["a"]})
    with pytest.raises(InputError, match="corrected all 400 shots"):
        next_failure(model, DecoderSettings(), np.random.default_rng(1))
