import random
from dataclasses import replace

import numpy as np
import pytest

from dsbp_gui import FaultModel, load_model
from dsbp_gui.decoding.settings import PRESETS, DecoderSettings
from dsbp_gui.errors import InputError
from dsbp_gui.formats.opening import open_text
from dsbp_gui.resource_files import RESOURCES
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.conditions import agrees
from dsbp_gui.workspace.lesson_drafts import LessonDraft
from dsbp_gui.workspace.lesson_flaws import flaws_of
from dsbp_gui.workspace.lesson_screens import Screen, setup_of
from dsbp_gui.workspace.lessons import Setup, open_lesson, parse_lesson
from dsbp_gui.workspace.observations import Observer
from dsbp_gui.workspace.state import first_workspace
from tests.support import DATA

BUILT_IN = sorted((RESOURCES / "lessons").glob("*.toml"))


def lesson_with(step):
    return parse_lesson(f'version = 3\ntitle = ""\n[[step]]\nsay = ""\n{step}', "a.toml")


@pytest.mark.parametrize("path", BUILT_IN, ids=lambda path: path.stem)
def test_a_built_in_lesson_has_no_flaw(path):
    assert flaws_of(open_lesson(path)) == []


@pytest.mark.parametrize("path", [*BUILT_IN, *DATA.glob("lesson-v*")], ids=lambda path: path.stem)
def test_a_lesson_is_the_same_after_editing_nothing(path):
    again = parse_lesson(LessonDraft.read(path.read_text("utf-8")).text, "")
    assert again == open_lesson(path).model_copy(update={"version": 3})


def test_a_lesson_of_version_3():
    lesson = open_lesson(DATA / "lesson-v3.toml")
    assert lesson.step[1].question.right_choice == "Three"
    shown = [step.setup.applied(first_workspace()) for step in lesson.step]
    assert [work.model.name for work in shown] == ["steane", "hamming", "mine"]
    assert shown[2].settings.qubit_priors[0][0] == 1
    assert flaws_of(lesson) == []


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ('question = { choices = ["a", "b"], answer = "c" }', "'c' is not one of the choices"),
        ('question = { choices = ["a", "a "], answer = "a" }', "two choices are the same"),
        ('question = { choices = ["a", " "], answer = "a" }', "a choice is empty"),
        ('question = { choices = ["a"], answer = "a" }', "at least 2"),
        ('setup = { workspace = "{}" }', "its workspace"),
        ("setup = { scale = 2 }", "step 1"),
    ],
)
def test_a_bad_step_is_refused_with_its_place(step, cause):
    with pytest.raises(InputError, match=cause) as caught:
        lesson_with(step)
    assert "step 1" in str(caught.value)


@pytest.mark.parametrize(
    ("step", "flaw"),
    [
        ('point = ["E9"]', "five-qubit-ds has no node 'E9'."),
        ('wait = { error = "X2" }', "its task is done before the student does anything."),
        ('wait = { error = "X9" }', "“Show me” cannot do its task: error is 'X2'."),
        ("expect = { checks = 4 }", "it expects '4', but checks is '5'."),
        (
            'predict = { about = "checks", choices = { a = 5, b = "5" } }',
            "more than one choice is right: 'a' and 'b'.",
        ),
    ],
)
def test_flaws(step, flaw):
    assert flaws_of(lesson_with(step)) == [f"Step 1: {flaw}"]


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("error", "Z3, X1", "X1"),
        ("lit", "Z2 z1", "z1"),
        ("syndrome", "1 1", "1 0"),
        ("schedule", "Serial Variable", "serial"),
        ("used_osd", "No", "Yes"),
        ("selected", " E1", "e1"),
    ],
)
def test_spelling_does_not_matter_and_meaning_does(name, right, wrong):
    setup = Setup(code=["ZZI", "XXX"], error="X1 Z3", schedule="serial-variable")
    observer = Observer(setup.applied(first_workspace()), "E1")
    assert (agrees(observer, name, right), agrees(observer, name, wrong)) == (True, False)


def random_workspace(rng):
    model = rng.choice(
        [
            load_model("steane"),
            load_model("surface-3", cycles=2),
            load_model("hamming"),
            load_model("repetition-circuit-3").scaled(2),
            load_model("surface-3").renamed("my lattice"),
            open_text("ZZI\nIZZ", "mine")[0].model,
            FaultModel.build({"a": 0.2, "b": 0.1}, checks={"c": ["a", "b"]}),
        ]
    )
    work = edits.with_model(first_workspace(), model)
    work = edits.with_random_faults(work, 1, np.random.default_rng(rng.randrange(99)))
    changes = [
        lambda: edits.with_settings(work, **rng.choice(list(PRESETS.values())).changes),
        lambda: edits.with_settings(work, eps_d=0.07, bias=(1, 1, 9), damping=0.2),
        lambda: edits.with_measured(work, work.lit, None),
        lambda: edits.with_prior(work, 0, 0.3),
        lambda: replace(work, comparison=rng.choice(["parallel", DecoderSettings(osd=True)])),
        lambda: replace(work, step=2, view="whole", layout="force", sight="layers"),
    ]
    for change in rng.sample(changes, 2):
        work = change()
    return work


def test_a_screen_comes_back_from_its_file_whatever_came_before():
    rng, kinds = random.Random(1), set()
    for _ in range(60):
        work, text = random_workspace(rng), rng.choice(['"""\\', "two\nlines", "ε_D #1"])
        draft = LessonDraft(steps=[{"say": text, "setup": setup_of(Screen(work))}])
        (step,) = parse_lesson(draft.text, "").step
        shown = step.setup.applied(random_workspace(rng))
        assert (step.say, shown.decoding_inputs) == (text, work.decoding_inputs)
        assert (shown.step, shown.view, shown.layout) == (work.step, work.view, work.layout)
        assert shown.sight == work.sight
        kinds.add(step.setup.workspace is None)
    assert kinds == {True, False}


def test_a_circuit_of_ones_own_is_written_line_by_line():
    lines = ["X_ERROR(0.1) 0 1", "M 0 1", "DETECTOR rec[-1] rec[-2]", "DETECTOR rec[-1]"]
    model = open_text("\n".join(lines), "mine")[0].model
    work = edits.with_faults(edits.with_model(first_workspace(), model), model.parse("F1"))
    text = LessonDraft(steps=[{"say": "Look.", "setup": setup_of(Screen(work))}]).text
    assert [line for line in lines if f'    "{line}",' not in text.splitlines()] == []
    shown = parse_lesson(text, "").step[0].setup.applied(first_workspace())
    assert shown.decoding_inputs == work.decoding_inputs


def test_a_screen_does_not_carry_the_authors_other_work():
    work = replace(edits.with_prior(first_workspace(), 0, 0.3), draft="the exam")
    work = replace(work, own_models=(load_model("shor").renamed("the exam"),))
    assert "the exam" not in setup_of(Screen(work))["workspace"]


def test_capitals_in_keywords_do_not_matter():
    text = """version = 3
title = "T"
[[step]]
say = "S"
point = "{}"
setup = {{ tool = "{}", schedule = "{}", step = "{}" }}
wait = {{ {} = "corrected" }}
"""
    words = ["verdict", "exact", "parallel", "end", "verdict"]
    plain, loud = (parse_lesson(text.format(*w), "a") for w in (words, map(str.title, words)))
    assert loud == plain
