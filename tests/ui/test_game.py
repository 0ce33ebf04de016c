import numpy as np
import pytest
from PySide6.QtTest import QTest

from dsbp_gui.models.faults import Faults
from dsbp_gui.ui.game.window import GameWindow
from tests.support import errors_of
from tests.ui.oracles import texts_in


@pytest.fixture
def game(user):
    user.menu("Be the decoder…")
    window = user.window.findChild(GameWindow)
    user.type("Puzzle number", "3141")
    return window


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
        user.click("Check my answer")
        assert ("You lose" in game.prompt.full_text) == (index == 0)
        if index < 4:
            user.click("Next round")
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
        "Hard: BP fails",
    ]
    user.type("Puzzle number", "7")
    assert user.find("Puzzle number").text() == "6700"
    user.type("Puzzle number", "0001")
    assert game.rules.full_text.endswith("if they have five-qubit-ds open.")
    user.choose("Code", "surface-circuit-5")
    user.type("Puzzle number", "0001")
    assert "too large to play" in game.prompt.full_text
    assert not game.board.graph.isVisible()
