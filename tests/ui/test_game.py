import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from dsbp_gui.models.faults import Faults
from dsbp_gui.ui.game.window import GameWindow
from dsbp_gui.workspace.hand_ins import open_hand_in
from tests.support import errors_of
from tests.ui.oracles import texts_in


@pytest.fixture
def game(user):
    user.menu("Be the decoder…")
    window = user.window.findChild(GameWindow)
    user.type("Puzzle number", "3141")
    return window


def press_enter(game):
    QTest.keyClick(game.focusWidget(), Qt.Key.Key_Return)


def place(user, game, values):
    graph = game.board.graph
    for node in np.flatnonzero(values).tolist():
        for _ in range(values[node]):
            user.click(graph, graph.node_position(node).toPoint())


def test_the_error_is_hidden_the_checks_go_out_and_an_equivalent_answer_wins(user, game):
    first, graph = game.rounds[0], game.board.graph
    assert not graph.picture.shot.faults.any()
    assert np.array_equal(graph.picture.shot.syndrome, first.syndrome)
    assert not user.find("Check my answer").isEnabled()
    place(user, game, first.truth ^ np.array([1, 3, 3, 1, 0, 0, 0, 0, 0], np.uint8))  # XZZXI
    assert not graph.picture.shot.syndrome.any()
    user.click("Check my answer")
    assert "You win" in game.prompt.full_text
    shown = texts_in(game.board)
    assert "equivalent to the truth" in game.board.titles["You"].full_text
    assert all(name in shown for name in ("The truth: ", "BP: ", "The optimum: "))
    assert game.score.text().startswith("You 1 ")


def test_a_logical_error_loses_and_the_score_counts_all_three(user, game):
    model = game.rounds[0].trace.model
    for index, shown in enumerate(game.rounds):
        answer = shown.truth ^ model.values(model.parse("XXXXX")) * (index == 0)
        user.type("Your correction", model.describe(Faults.from_values(answer)))
        assert ("You lose" in game.prompt.full_text) == (index == 0)
        assert ("by a logical operator, which" in game.prompt.full_text) == (index == 0)
        if index < 4:
            press_enter(game)
    # The five-qubit code is perfect, so the optimum corrects exactly the single errors.
    singles = sum(np.count_nonzero(each.truth) == 1 for each in game.rounds)
    assert game.score.text().startswith("You 4 · BP ")
    assert game.score.text().endswith(f"The optimum {singles}")
    user.click("Next round")
    assert game.score.text() == "You 0 · BP 0 · The optimum 0"


def test_a_correction_counts_as_it_is_typed(user, game):
    field = user.find("Your correction")
    QTest.keyClicks(field, "x1")
    assert (field.text(), user.find("Check my answer").isEnabled()) == ("x1", True)
    user.click("Check my answer")
    user.click("Next round")
    assert field.text() == ""


def test_a_hint_giving_up_and_watching_bp(user, game):
    own, first = user.work, game.rounds[0]
    user.click("Hint")
    top = first.suspects()[0]
    assert f"BP suspects {first.trace.model.term(*top[:2])}" in game.prompt.full_text
    assert top[0] in game.board.graph.picture.marks.nodes
    user.click("Give up")
    assert game.score.text().startswith("You 0 (1 hint)")
    assert user.work is own
    user.click("Watch BP decode it")
    assert errors_of(user.work) == first.trace.model.describe(Faults.from_values(first.truth))
    assert np.array_equal(
        user.state.watched.timeline.trace.result.values, first.trace.result.values
    )


def test_a_number_sets_the_code_and_the_level_and_a_refusal_is_said(user, game):
    user.type("Puzzle number", "6700")
    assert [user.find(name).currentText() for name in ("Code to play", "Level")] == [
        "surface-3",
        "Hard",
    ]
    user.type("Puzzle number", "7")
    assert user.find("Puzzle number").text() == "6700"
    user.type("Puzzle number", "0001")
    assert game.rules.full_text.endswith("if they have five-qubit-ds open.")
    user.choose("Code", "surface-circuit-5")
    user.type("Puzzle number", "0001")
    assert "too large to play" in game.prompt.full_text
    assert not game.board.graph.isVisible()


def open_game(user):
    user.menu("Be the decoder…")
    return user.window.findChild(GameWindow)


def test_enter_submits_only_an_answer_that_puts_out_the_checks(user, game):
    press_enter(game)
    user.type("Your correction", "Z3")
    user.type("Your correction", "X1 Q")
    assert user.find("Check my answer").isVisible()
    user.type("Your correction", "")
    place(user, game, game.rounds[0].truth)
    press_enter(game)
    assert "Round 1 of 5. ✓ You win" in game.prompt.full_text
    press_enter(game)
    assert "Round 2 of 5. An error is hidden" in game.prompt.full_text


def test_the_first_puzzle_is_won_by_reading_hammings_checks_and_hard_is_another_code(user):
    game = open_game(user)
    for _ in range(5):
        model, lit = game.rounds[0].trace.model, game.board.graph.picture.shot.syndrome
        flips = np.eye(7, dtype=np.uint8)
        (flip,) = (each for each in flips if np.array_equal(model.syndrome(each), lit))
        place(user, game, flip)
        press_enter(game)
        score = game.score.text()
        press_enter(game)
        user.settle()
    assert score == "You 5 · BP 5 · The optimum 5"
    user.choose("Level", "Hard")
    assert game.rules.full_text.startswith("steane with 2 cycles.")
    user.choose("Code to play", "hamming")
    assert user.find("Level").currentText() == "Normal"


def test_a_puzzle_outlasts_the_window_and_is_handed_in(launch, pick, tmp_path):
    user = launch()
    open_game(user)
    user.type("Puzzle number", "3141")
    user.type("Your correction", "X1")
    user.click("Next round")
    user.click("Hint")
    user.window.close()
    user = launch()
    game = open_game(user)
    assert game.prompt.full_text.startswith("Round 2 of 5")
    assert game.score.text().startswith("You 1 (1 hint)")
    user.type("Your correction", "Z3")
    for _ in range(3):
        user.click("Next round")
        user.click("Give up")
    path = pick(tmp_path / "a.handin")
    user.click("Hand in")
    user.type("Your name", "Ada")
    found = open_hand_in(path)
    assert (found.name, found.title, found.score) == ("Ada", "Puzzle 3141 on five-qubit", 2)
    assert [(item.answer, item.right, item.hints) for item in found.items] == [
        ("X1", True, 0),
        ("Z3", True, 1),
        *[("", False, 0)] * 3,
    ]
    user.click("Start afresh")
    assert game.score.text() == "You 0 · BP 0 · The optimum 0"
