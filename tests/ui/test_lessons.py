import pytest

from dsbp_gui.resource_files import RESOURCES
from dsbp_gui.ui.widgets.theme import LIGHT
from dsbp_gui.workspace.lessons import open_lesson
from dsbp_gui.workspace.observations import Observer, holds, same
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


def hurry(user):
    user.window.session.preferences.set("seconds_per_step", 0.016)


def step(count):
    return keys(*["Right"] * count)


# What the student does at each step that waits, in order.
ACTIONS = {
    1: [nodes("b1"), step(2), step(2), play],
    2: [nodes("E1"), nodes("e1")],
    3: [step(1), step(1), lambda user: user.click_node("E1", RIGHT), play],
    4: [nodes("E4", "E4"), step(3), step(3), choose("Schedule", "serial")],
    5: [nodes("e2")],
    6: [
        lambda user: user.click(user.window.code.facts.witness_buttons["DS distance"]),
        add_product(1, 3),
        add_product(4, 6),
        lambda user: user.click("Protect against syndrome errors"),
    ],
    7: [lambda user: user.click(user.window.simulate.start_button)],
    8: [nodes("E5", "E22"), step(4), choose("Decoder preset", "Ensemble")],
    9: [play],
    10: [nodes("F2")],
}
PATHS = sorted((RESOURCES / "lessons").glob("*.toml"))


def test_every_lesson_has_its_actions():
    assert len(PATHS) == len(ACTIONS)


@pytest.mark.parametrize("way", ["window", "presenting", "clicker"])
@pytest.mark.parametrize("number", ACTIONS)
def test_each_lesson_plays_and_says_what_is_true(launch, number, way):
    user = launch(early_verdict=False)
    lesson, player = open_lesson(PATHS[number - 1]), user.window.lessons
    actions, title = list(ACTIONS[number]), f"{number}. {lesson.title}"
    user.click_node("E5")
    own = user.work
    hurry(user)
    if way != "window":
        user.press("F5")
        user.window.showNormal()  # the offscreen platform's screen is tiny
        user.window.resize(1366, 768)
    user.menu(title)
    height = player.height()
    for page in lesson.step:
        assert player.step == page
        assert "{" not in player.text.full_text
        assert player.next_button.isEnabled() == (not page.wait and not page.choices)
        if isinstance(page.point, str):
            assert player.pointer.target.isVisible()
        if way == "clicker" and (page.wait or page.choices):
            user.press("PgDown")
            while player.feedback.full_text == "Your turn.":  # a press for each step of a decoding
                user.press("PgDown")
        elif page.wait:
            actions.pop(0)(user)
        elif page.predict:
            truth = page.expect[page.predict.about]
            (right,) = (words for words, value in page.predict.choices.items() if value == truth)
            user.click(right)
            assert player.feedback.full_text.startswith("✓ Right")
        elif page.question:
            user.click(page.question.answer)
            assert player.feedback.full_text.startswith("✓ Right")
        user.wait(player.next_button.isEnabled)
        observer = Observer(user.work, user.window.decode.selected_name)
        assert holds(page.wait, observer)
        for name, value in page.expect.items():
            assert same(observer[name], value), (page.say, name, observer[name])
        assert (player.height(), player.text.fits, player.feedback.fits) == (height, True, True)
        if way == "clicker":
            user.press("PgDown")
        else:
            user.click(player.next_button)
    assert way == "clicker" or not actions
    assert player.text.full_text == " ".join(lesson.learned.split())
    assert user.action(title).text().endswith("✓ done")
    user.click(player.next_button)
    if number < len(PATHS):
        assert player.lesson == open_lesson(PATHS[number])
        user.click("Leave")
    assert not player.isVisible()
    assert user.work is own
    assert user.action("Undo change error").isEnabled()


def test_a_lesson_that_is_left_is_not_done_and_a_done_one_is_remembered(launch):
    user, titles = launch(), ("1. Finding a flipped bit", "5. When a measurement lies")
    user.menu(titles[0])
    user.click("Leave")
    user.menu(titles[1])
    while user.window.lessons.step:
        user.click("Next" if user.window.lessons.next_button.isEnabled() else "Show me")
    later = launch()
    assert ["✓" in later.action(title).text() for title in titles] == [False, True]


def test_a_lesson_unfolds_the_control_that_it_points_at(user):
    user.click("Fold the sidebar")
    user.menu("4. Parallel and serial")
    user.click("Show me")
    user.click("Next")
    assert user.window.decode.sidebar.decoder.schedule.isVisible()


def test_a_wrong_action_is_not_accepted_and_can_be_taken_back(user):
    user.choose("Brush", "Only Z")
    user.menu("2. Reading a Tanner graph")
    player = user.window.lessons
    user.click("Next")
    user.click("Next")
    user.click_node("E2")
    assert (errors_of(user.work), player.next_button.isEnabled()) == ("X2", False)
    assert "Not there yet" in player.feedback.full_text
    assert user.verdict == ""
    user.click("Try again")
    user.click_node("E1")
    assert player.next_button.isEnabled()
    assert LIGHT.good in player.feedback.markup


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
        [[step]]
        say = "Nothing says how to do this."
        wait = { verdict = "logical" }
        """,
        encoding="utf-16",
    )
    user.menu("Open a lesson…")
    player = user.window.lessons
    user.click(player.next_button)
    user.click("One")
    assert "You said “One”, but it is “Both”" in player.feedback.full_text
    assert (LIGHT.bad in player.feedback.markup, LIGHT.good in player.feedback.markup) == (
        True,
        False,
    )
    user.menu("Previous step")
    assert (player.text.full_text, errors_of(user.work)) == ("First <i>", "X1")
    assert "&lt;i&gt;" in player.text.markup
    for button in (
        player.next_button,
        "Show me",
        player.next_button,
        "Show me",
        player.next_button,
    ):
        user.click(button)
    assert user.work.model.code.name == "five-qubit-ds"


def test_the_offer_of_lesson_1_goes_once_it_is_done(launch):
    user = launch()
    hurry(user)
    offer = user.find("New here? Lesson 1")
    user.click(offer)
    user.click("Leave")
    user.click(offer)
    while user.window.lessons.step:
        user.click("Next" if user.window.lessons.next_button.isEnabled() else "Show me")
    user.click("Leave")
    assert not offer.isVisible()
    with pytest.raises(AssertionError, match="nothing visible"):
        launch().find("New here? Lesson 1")


def play_own(user, pick, path, steps):
    pick(path).write_text(f'version = 2\ntitle = "Mine"\n{steps}', encoding="utf-8")
    user.menu("Open a lesson…")
    return user.window.lessons


def test_a_choice_in_another_spelling_is_right(user, pick, tmp_path):
    steps = """[[step]]
        say = "Well?"
        predict = { about = "verdict", choices = { Yes = "Corrected", No = "Not converged" } }"""
    player = play_own(user, pick, tmp_path / "a.toml", steps)
    assert not user.window.remark.isVisible()
    user.click("Yes")
    assert player.feedback.full_text == "✓ Right: “Yes”."


def test_flaws_are_said_on_loading_and_never_held_against_the_student(user, pick, tmp_path):
    steps = """[[step]]
        say = "Well?"
        predict = { about = "verdict", choices = { Yes = "corected", No = "logical" } }
        [[step]]
        say = "Make it fail."
        wait = { verdict = "logical" }"""
    player = play_own(user, pick, tmp_path / "a.toml", steps)
    assert user.window.remark.text.text() == (
        "a.toml has 2 flaws. Step 1: none of its choices is right: verdict is 'corrected'. "
        "Step 2: “Show me” cannot do its task: verdict is 'corrected'."
    )
    user.click("Yes")
    assert player.feedback.full_text == "None of the choices fits: it is “corrected”."
    user.click("Next")
    user.click("Show me")
    assert player.feedback.full_text.startswith("“Show me” has not done this task")
    assert player.next_button.isEnabled()


def test_show_me_passes_through_the_steps_that_are_to_be_watched(user):
    hurry(user)
    user.menu("4. Parallel and serial")
    user.press(*["PgDown"] * 4)
    seen = []
    user.state.stepped.connect(lambda: seen.append(user.work.step))
    user.click("Show me")
    assert seen == [1, 2, 3]
    assert user.window.lessons.feedback.full_text.startswith("Like this")


def test_a_clicker_goes_back_to_the_tab_of_the_step_and_steps_once_the_lesson_is_left(user):
    user.menu("6. Designing a DS code")
    user.window.code.editor.grid.setFocus()  # a table has its own use for these keys
    user.press(*["PgDown"] * 7)
    assert (user.window.lessons.page, user.window.tab) == (5, "decode")
    user.press("PgUp")
    assert (user.window.lessons.page, user.window.tab) == (4, "code")
    user.click("Leave")
    user.press("Ctrl+1", "PgDown", "PgDown", "PgUp")
    assert user.work.step == 1


def test_enter_presses_the_focused_answer_and_then_next(user):
    user.menu("4. Parallel and serial")
    user.press("PgDown", "PgDown")
    player = user.window.lessons
    user.press("Tab", "Right", "Return")
    assert player.feedback.full_text.startswith("✓ Right: “It never settles”")
    user.press("Return", "Right")
    assert (player.page, user.work.step) == (2, 1)


def test_the_presenters_bar_compares(user):
    user.press("F5")
    menu = user.find("Compare").menu()
    assert user.window.presenter.isAncestorOf(user.find("Compare"))
    menu.popup(user.window.pos())
    place = menu.actionGeometry(user.action("The parallel schedule")).center()
    user.click(menu, place)
    assert [each.schedule for each in user.work.decoders] == ["serial", "parallel"]
