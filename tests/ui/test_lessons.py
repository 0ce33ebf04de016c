import pytest

from dsbp_gui.resource_files import RESOURCES
from dsbp_gui.workspace.lessons import open_lesson
from dsbp_gui.workspace.observations import Observer, same
from tests.support import errors_of
from tests.ui.driver import RIGHT, SHIFT


def nodes(*names):
    return lambda user: [user.click_node(name) for name in names]


def keys(*names):
    return lambda user: user.press(*names)


def choose(name, text):
    return lambda user: user.choose(name, text)


def add_product(first, last):
    def act(user):
        user.click_row(first)
        user.click_row(last, SHIFT)
        user.click("Add product")

    return act


def play(user):
    user.choose("Speed", "Fastest")
    user.click("Play")


# What the student does at each step that waits, in order.
ACTIONS = {
    "1": [nodes("E1"), nodes("e1")],
    "2": [keys("Right"), keys("Right"), lambda user: user.click_node("E2", RIGHT), play],
    "3": [nodes("E4", "E4"), keys(*["Right"] * 6), choose("Schedule", "serial")],
    "4": [nodes("e4")],
    "5": [
        lambda user: user.click(user.window.code.facts.witness_buttons["DS distance"]),
        add_product(1, 3),
        add_product(4, 6),
        lambda user: user.click("Protect against syndrome errors"),
    ],
    "6": [
        lambda user: user.click(user.window.simulate.start_button),
        choose("Horizontal axis", "Error rate ε"),
    ],
    "7": [
        nodes("E5", "E22"),
        choose("Decoder preset", "Memory BP"),
        lambda user: user.press(*["Right"] * 4),
    ],
}


@pytest.mark.parametrize("number", ACTIONS)
def test_each_lesson_plays_and_says_what_is_true(user, number):
    (path,) = (RESOURCES / "lessons").glob(f"{number}-*.toml")
    lesson, player, actions = open_lesson(path), user.window.lessons, list(ACTIONS[number])
    user.click_node("E5")
    own = user.work
    user.menu(f"{number}. {lesson.title}")
    for step in lesson.step:
        assert player.step == step
        assert "{" not in player.text.text()
        assert player.next_button.isEnabled() == (not step.wait and not step.predict)
        if isinstance(step.point, str):
            assert player.pointer.target.isVisible()
        if step.wait:
            actions.pop(0)(user)
        if step.predict:
            truth = step.expect[step.predict.about]
            (right,) = (words for words, value in step.predict.choices.items() if value == truth)
            user.click(right)
            assert player.feedback.text().startswith("✓ Right.")
        user.wait(player.next_button.isEnabled)
        observer = Observer(user.work)
        for name, value in step.expect.items():
            assert same(observer[name], value), (step.say, name, observer[name])
        user.click(player.next_button)
    assert not actions
    assert not player.isVisible()
    assert user.work is own
    assert user.action("Undo change error").isEnabled()


def test_a_wrong_action_is_not_accepted_and_can_be_taken_back(user):
    user.click("Z")
    user.menu("1. Reading a Tanner graph")
    player = user.window.lessons
    user.click(player.next_button)
    user.click_node("E2")
    assert (errors_of(user.work), player.next_button.isEnabled()) == ("X2", False)
    assert "Not there yet" in player.feedback.text()
    assert user.verdict == ""
    user.click("Try again")
    user.click_node("E1")
    assert player.next_button.isEnabled()


def test_a_teachers_own_lesson_with_a_wrong_prediction(user, pick, tmp_path):
    pick(tmp_path / "mine.toml").write_text(
        """
        version = 1
        title = "<b>Mine"
        [[step]]
        say = "First <i>"
        setup = { code = ["ZZI", "IZZ"], error = "X1" }
        [[step]]
        say = "Now?"
        predict.about = "syndrome"
        predict.choices = { One = "10", Both = "11" }
        predict.then = { error = "X2" }
        """,
        encoding="utf-16",
    )
    user.menu("Open a lesson…")
    player = user.window.lessons
    user.click(player.next_button)
    user.click("One")
    assert "You said “One”, but it is “Both”" in player.feedback.text()
    user.menu("Previous step")
    assert (player.text.text(), errors_of(user.work)) == ("First <i>", "X1")
    user.menu("Leave the lesson")
    assert user.work.model.code.name == "five-qubit-ds"
