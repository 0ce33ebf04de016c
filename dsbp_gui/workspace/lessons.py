"""Guided lessons, read from TOML. docs/lessons.md describes the format."""

import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    ValidationError,
    create_model,
    field_validator,
    model_validator,
)

from dsbp_gui.analysis.playback import Grain
from dsbp_gui.codes import design
from dsbp_gui.decoding.settings import DEFAULTS, OPTIONS, PRESETS
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.formats.opening import open_text
from dsbp_gui.formats.text import decode_text, read_file
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.models.model import FaultModel, required_code
from dsbp_gui.simulation import paper
from dsbp_gui.workspace import drafting, edits
from dsbp_gui.workspace.conditions import plain_word
from dsbp_gui.workspace.observations import OBSERVATIONS, PLACEHOLDER, Value
from dsbp_gui.workspace.opening import parse_workspace
from dsbp_gui.workspace.schema import SETTING_TYPES, Strict
from dsbp_gui.workspace.state import END, Layout, Sight, View, Workspace, first_workspace

VERSION = 3
MOST_STEPS, MOST_CHOICES = 500, 6
_SETTABLE = ("code", "cycles", "error", "schedule", "alpha", "preset", "step", "axis")
SETTINGS = ("eps_d", "eps_s", *OPTIONS)
# The keys of a setup whose values are words of ours, in which capitals do not matter.
_KEYWORDS = (
    "tab", "layout", "preset", "compare", "step", "tool", "view", "sight", "grain", "axis",
    "press", "experiment", "schedule", "rule", "alpha",
)  # fmt: skip

Control = Literal[
    "graph", "code", "error", "schedule", "preset", "play", "forward", "verdict", "tool",
    "start", "axis", "plot", "matrix", "add-product", "facts", "witness", "protect",
]  # fmt: skip


def _known(name: str) -> str:
    if name not in OBSERVATIONS:
        raise ValueError(f"{excerpt(name)} is not one of {', '.join(OBSERVATIONS)}")
    return name


def _a_preset(name: str) -> str:
    if name not in PRESETS:
        raise ValueError(f"{excerpt(name)} is not one of {', '.join(PRESETS)}")
    return name


def _with_known_placeholders(text: str) -> str:
    for name in PLACEHOLDER.findall(text):
        _known(name)
    return text


def _lowered(value: object) -> object:
    return value.lower() if isinstance(value, str) else value


_Name = Annotated[str, AfterValidator(_known), BeforeValidator(_lowered)]
_Text = Annotated[str, AfterValidator(_with_known_placeholders)]
_Node = Annotated[str, Field(min_length=1, max_length=200)]


if TYPE_CHECKING:
    _DecoderChanges = Strict
else:
    # TOML has no tuples, so a list is left for `DecoderSettings` to check.
    _DecoderChanges = create_model(
        "DecoderChanges",
        __base__=Strict,
        **{
            name: (
                (list if isinstance(DEFAULTS[name], tuple) else SETTING_TYPES[name]) | None,
                None,
            )
            for name in SETTINGS
        },
    )


class Setup(_DecoderChanges):
    """What a step changes. Whatever it leaves out stays as the student left it."""

    fresh: bool = False
    workspace: str | None = None
    tab: Literal["decode", "simulate", "code"] | None = None
    code: str | list[str] | None = None
    code_name: str | None = None
    scale: PositiveFloat | None = None
    layout: Layout | None = None
    cycles: NonNegativeInt | None = None
    add_product: list[PositiveInt] | None = None
    error: str | None = None
    syndrome: str | None = None
    preset: Annotated[str, AfterValidator(_a_preset)] | None = None
    compare: str | None = None
    step: NonNegativeInt | Literal["end"] | None = None
    tool: Literal["none", "inspector", "diagnosis", "exact", "census", "shots"] | None = None
    history: bool | None = None
    view: View | None = None
    sight: Sight | None = None
    grain: Grain | None = None
    axis: Literal["eps", "decay"] | None = None
    press: Literal["start", "witness", "protect"] | None = None
    select: _Node | None = None
    experiment: Literal["perfect-measurements", "noisy-measurements", "decay-factor"] | None = None
    without_curves: list[int] = Field(default_factory=list)

    _keywords = field_validator(*_KEYWORDS, mode="before")(_lowered)

    def applied(self, before: Workspace) -> Workspace:
        work = self._starting_point(before)
        if isinstance(self.code, str):
            work = edits.with_model(work, catalogue_model(self.code))
        elif self.code is not None:
            work = edits.with_model(work, _written_model("\n".join(self.code), self.code_name))
        if self.scale is not None:
            work = edits.with_scale(work, self.scale)
        if self.cycles is not None:
            work = edits.with_cycles(work, self.cycles)
        if self.add_product:
            work = _with_product(work, self.add_product)
        if self.error is not None:
            work = edits.with_faults(work, work.model.parse(self.error))
        if self.syndrome is not None:
            work = edits.with_syndrome(work, self.syndrome)
        chosen: dict[str, Any] = self.model_dump(include=set(SETTINGS), exclude_none=True)
        work = edits.with_settings(
            work, **((PRESETS[self.preset].changes if self.preset else {}) | chosen)
        )
        if self.compare is not None:
            work = replace(work, comparison=None if self.compare == "none" else self.compare)
        if self.experiment:
            figure = paper.experiments()[self.experiment]
            kept = tuple(
                c for number, c in enumerate(figure.curves, 1) if number not in self.without_curves
            )
            work = replace(work, experiment=replace(figure, curves=kept))
        if self.layout:
            work = replace(work, layout=self.layout, positions=None)
        if self.axis:
            work = edits.with_experiment(work, axis=self.axis)
        viewing = self.model_dump(include={"view", "sight", "grain"}, exclude_none=True)
        work = replace(work, **viewing)
        if self.step is not None:
            return replace(work, step=END if self.step == "end" else self.step, between=0)
        return work if work.decoding_inputs == before.decoding_inputs else replace(work, step=0)

    @property
    def is_whole(self) -> bool:
        """Whether it describes the whole screen, so that it owes nothing to the steps before."""
        return self.fresh or self.workspace is not None

    def _starting_point(self, before: Workspace) -> Workspace:
        if not self.is_whole:
            return before
        start = first_workspace() if self.workspace is None else _embedded(self.workspace)
        return replace(start, results={**start.results, **before.results})


@lru_cache(maxsize=32)
def _written_model(text: str, name: str | None) -> FaultModel:
    # A lesson's rows are meant as they stand, even if they end in an identity.
    literal = min(open_text(text, "lesson code"), key=lambda each: each.key.startswith("ds"))
    return literal.model.renamed(name) if name else literal.model


@lru_cache(maxsize=32)
def _embedded(text: str) -> Workspace:
    # A lesson is handed around, so it must not lead the window to files on the student's disk.
    return replace(parse_workspace(text.encode(), "its workspace"), event_files=())


def _with_product(work: Workspace, rows: list[int]) -> Workspace:
    code = required_code(work.model)
    if max(rows) > code.m:
        raise InputError(f"{code.name} has no row {max(rows)}.")
    return drafting.with_matrix(work, design.add_product(code, [row - 1 for row in rows]))


class Prediction(Strict):
    about: _Name
    choices: Annotated[dict[str, Value], Field(min_length=2, max_length=MOST_CHOICES)]
    then: Setup = Setup()
    explain: _Text = ""


class Question(Strict):
    """Plain multiple choice, whose answer is the author's."""

    choices: Annotated[list[str], Field(min_length=2, max_length=MOST_CHOICES)]
    answer: str
    explain: _Text = ""

    @model_validator(mode="after")
    def _has_one_right_choice(self) -> Self:
        if "" in (choices := [each.strip() for each in self.choices]):
            raise ValueError("a choice is empty")
        if len(set(choices)) < len(choices):
            raise ValueError("two choices are the same")
        if self.right_choice is None:
            raise ValueError(f"the answer {excerpt(self.answer)} is not one of the choices")
        return self

    @property
    def right_choice(self) -> str | None:
        if self.answer in self.choices:
            return self.answer
        wanted = self.answer.strip().casefold()
        alike = [each for each in self.choices if each.strip().casefold() == wanted]
        return alike[0] if len(alike) == 1 else None


class LessonStep(Strict):
    say: _Text
    setup: Setup = Setup()
    hide_verdict: bool = False
    point: Annotated[Control | list[_Node] | None, BeforeValidator(_lowered)] = None
    wait: dict[_Name, Value] = Field(default_factory=dict)
    predict: Prediction | None = None
    expect: dict[_Name, Value] = Field(default_factory=dict)
    solution: Setup | None = None
    question: Question | None = None

    @model_validator(mode="after")
    def _asks_once(self) -> Self:
        if self.predict and self.question:
            raise ValueError("a step has a prediction or a question, not both")
        return self

    @property
    def choices(self) -> list[str]:
        """The answers that the step offers, if it asks something."""
        asked = self.predict or self.question
        return list(asked.choices) if asked else []

    @property
    def shown_solution(self) -> Setup:
        """What “Show me” does: the solution, or else whatever `wait` names that can be set."""
        if self.solution:
            return self.solution
        changes = {key: value for key, value in self.wait.items() if key in _SETTABLE}
        for name in changes.keys() & {"schedule", "preset", "axis"}:
            changes[name] = plain_word(changes[name])
        if self.wait.get("selected"):
            changes["select"] = self.wait["selected"]
        if self.wait.get("at_end"):
            changes["step"] = "end"
        if self.wait.get("simulated"):
            changes["press"] = "start"
        try:
            return Setup.model_validate(changes)
        except ValidationError:
            return Setup()


class Lesson(Strict):
    version: Literal[1, 2, 3]
    title: str
    learned: str = ""
    step: Annotated[list[LessonStep], Field(min_length=1, max_length=MOST_STEPS)]


def open_lesson(path: Path) -> Lesson:
    return parse_lesson(decode_text(read_file(path)), path.name)


def parse_lesson(text: str, name: str) -> Lesson:
    """The lesson in a file's text. `name` is the file's, for messages."""
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name}: {error}") from error
    return lesson_from(document, name)


def lesson_from(document: Mapping[str, Any], name: str) -> Lesson:
    if isinstance(version := document.get("version"), int) and version > VERSION:
        raise InputError(f"{name}: it was written for a newer dsbp-gui (format {version}).")
    try:
        lesson = Lesson.model_validate(document)
        # Find a bad code, error or setting now, not in front of the class.
        list(rehearsal(lesson))
    except ValidationError as error:
        raise InputError(f"{name}, {first_problem(error)}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name}: {error}") from error
    return lesson


def first_problem(error: ValidationError) -> str:
    """The place and the cause of the first thing that is wrong with a file."""
    first = error.errors()[0]
    parts = (str(part + 1 if isinstance(part, int) else part)[:40] for part in first["loc"][:4])
    return f"{' '.join(parts)}: {first['msg'].removeprefix('Value error, ')}."


class Rehearsed(NamedTuple):
    """The workspaces of one step, for a student who leaves everything to “Show me”."""

    found: Workspace
    set_up: Workspace
    answered: Workspace
    solved: Workspace


def rehearsal(lesson: Lesson) -> Iterator[Rehearsed]:
    found = first_workspace()
    for number, step in enumerate(lesson.step, 1):
        try:
            set_up = step.setup.applied(found)
            solved = answered = step.predict.then.applied(set_up) if step.predict else set_up
            if step.solution:
                solved = step.solution.applied(answered)
            elif step.wait:
                with suppress(InputError):  # the task is then one that “Show me” cannot do
                    solved = step.shown_solution.applied(answered)
        except InputError as error:
            raise InputError(f"step {number}: {error}") from error
        yield Rehearsed(found, set_up, answered, solved)
        found = solved
