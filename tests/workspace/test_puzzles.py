import itertools
import json

import numpy as np
import pytest

from dsbp_gui import decode, load_model
from dsbp_gui.errors import InputError
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.judging import judge
from dsbp_gui.workspace.puzzles import MODELS, ONLY_NORMAL, ROUNDS, Puzzle, rounds_of
from tests.support import DATA

OPEN = load_model("example")


def errors(number, own=OPEN):
    rounds = rounds_of(Puzzle.parse(number), own)
    return [each.trace.model.describe(Faults.from_values(each.truth)) for each in rounds]


def test_a_number_keeps_its_shots():
    """A class may have written these numbers down."""
    assert errors("3141") == ["X1", "Z3", "Z2 Y3", "Z5", "Z4 Z5"]
    assert errors("6700") == ["X5", "X2", "X6", "X3", "Z4"]
    assert errors("3141", load_model("steane")) == errors("0141", load_model("five-qubit"))


@pytest.mark.parametrize("digit", MODELS)
def test_every_shot_lights_a_check_and_bp_fails_on_the_hard_ones(digit):
    for hard in (False, True):
        rounds = rounds_of(Puzzle(digit, 507 if hard else 7), OPEN)
        assert len({each.truth.tobytes() for each in rounds}) == ROUNDS
        for each in rounds:
            model = each.trace.model
            assert each.syndrome.any()
            assert np.array_equal(model.syndrome(each.truth), each.syndrome)
            assert not each.still_lit(each.optimum).any()
            found = decode(model, each.syndrome, each.trace.settings)
            verdict = judge(model, each.truth, found.values, converged=found.converged)
            assert not (hard and verdict.is_success)


def test_a_hard_puzzle_can_be_won_where_bp_is_not_the_optimum():
    rounds = rounds_of(Puzzle.parse("7500"), OPEN)
    assert all(each.verdict(each.optimum).is_success for each in rounds)


def test_cycles_and_circuits_can_be_played_but_not_a_large_code():
    assert "@" in " ".join(errors("0001", load_model("five-qubit", cycles=2)))
    assert all(error.startswith("F") for error in errors("0001", load_model("surface-circuit-3")))
    with pytest.raises(InputError, match="too large to play"):
        errors("0001", load_model("surface-circuit-5"))


@pytest.mark.parametrize("text", ["", "314", "314159", "3x41", "-314", "３１４１"])
def test_a_bad_number_is_refused(text):
    with pytest.raises(InputError, match="four digits"):
        Puzzle.parse(text)


@pytest.mark.parametrize(
    ("number", "shots"), json.loads((DATA / "puzzles.json").read_text()).items()
)
def test_recorded_numbers_keep_their_shots(number, shots):
    """Those of four digits were recorded by running the release."""
    assert errors(number) == shots


def lightest_answers(model, syndrome, places):
    """By trying every error, the smallest first."""
    found, size = [], 0
    while not found:
        size += 1
        for where in itertools.combinations(places, size):
            for kinds in itertools.product(*(range(1, len(model.value_names(v))) for v in where)):
                values = np.zeros(model.variables, np.uint8)
                values[list(where)] = kinds
                if np.array_equal(model.syndrome(values), syndrome):
                    found.append(values)
    return found


@pytest.mark.parametrize(
    "number", [*(f"{digit}0007" for digit in MODELS), "15007", "35007", "55007", "65007", "95007"]
)
def test_every_answer_with_the_fewest_faults_wins(number):
    rounds = rounds_of(Puzzle.parse(number), OPEN)
    assert len(rounds) == ROUNDS
    for each in rounds:
        model = each.trace.model
        can_lie = each.trace.settings.eps_s > 0
        places = [v for v in range(model.variables) if can_lie or model.beside_check[v] < 0]
        answers = lightest_answers(model, each.syndrome, places)
        assert np.count_nonzero(answers[0]) == np.count_nonzero(each.truth)
        assert all(each.verdict(answer).is_success for answer in [*answers, each.optimum])


@pytest.mark.parametrize("digit", MODELS.keys() - {ONLY_NORMAL})
def test_hard_hides_more_faults_than_normal(digit):
    for seed in range(3):
        normal, hard = (
            [np.count_nonzero(each.truth) for each in rounds_of(Puzzle.parse(number), OPEN)]
            for number in (f"{digit}000{seed}", f"{digit}500{seed}")
        )
        assert min(hard) >= max(*normal, 2)
        assert sum(hard) > sum(normal)


def test_a_code_with_no_harder_round_says_so():
    with pytest.raises(InputError, match="two faults or more"):
        errors("25000")
