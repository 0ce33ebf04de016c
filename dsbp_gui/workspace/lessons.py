"""Guided lessons, read from TOML. docs/lessons.md describes the format."""

import tomllib
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    Field,
    NonNegativeInt,
    PositiveInt,
    ValidationError,
    create_model,
)

from dsbp_gui.analysis.playback import Grain
from dsbp_gui.codes import design
from dsbp_gui.decoding.settings import DEFAULTS, OPTIONS, PRESETS
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.formats.opening import open_text
from dsbp_gui.formats.text import decode_text, read_file
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.models.model import required_code
from dsbp_gui.simulation import paper
from dsbp_gui.workspace import drafting, edits
from dsbp_gui.workspace.observations import OBSERVATIONS, PLACEHOLDER, Value
from dsbp_gui.workspace.schema import SETTING_TYPES, Strict
from dsbp_gui.workspace.state import END, View, Workspace, first_workspace

VERSION = 2
_SETTABLE = ("code", "cycles", "error", "schedule", "alpha", "step", "axis")
_SETTINGS = ("eps_d", "eps_s", *OPTIONS)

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


_Name = Annotated[str, AfterValidator(_known)]
_Text = Annotated[str, AfterValidator(_with_known_placeholders)]
_Node = Annotated[str, Field(pattern=r"^[EezbFD][0-9]{1,7}(@[0-9]{1,4})?$")]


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
            for name in _SETTINGS
        },
    )


class Setup(_DecoderChanges):
    """What a step changes. Whatever it leaves out stays as the student left it."""

    tab: Literal["decode", "simulate", "code"] | None = None
    code: str | list[str] | None = None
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
    grain: Grain | None = None
    axis: Literal["eps", "decay"] | None = None
    press: Literal["start", "witness", "protect"] | None = None
    select: _Node | None = None
    experiment: Literal["perfect-measurements", "noisy-measurements", "decay-factor"] | None = None
    without_curves: list[int] = Field(default_factory=list)

    def applied(self, before: Workspace) -> Workspace:
        work = before
        if isinstance(self.code, str):
            work = edits.with_model(work, catalogue_model(self.code))
        elif self.code is not None:
            readings = open_text("\n".join(self.code), "lesson code")
            # A lesson's rows are meant as they stand, even if they end in an identity.
            literal = min(readings, key=lambda each: each.key.startswith("ds"))
            work = edits.with_model(work, literal.model)
        if self.cycles is not None:
            work = edits.with_cycles(work, self.cycles)
        if self.add_product:
            work = _with_product(work, self.add_product)
        if self.error is not None:
            work = edits.with_faults(work, work.model.parse(self.error))
        if self.syndrome is not None:
            work = edits.with_syndrome(work, self.syndrome)
        chosen: dict[str, Any] = self.model_dump(include=set(_SETTINGS), exclude_none=True)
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
        if self.axis:
            work = edits.with_experiment(work, axis=self.axis)
        work = replace(work, view=self.view or work.view, grain=self.grain or work.grain)
        if self.step is not None:
            return replace(work, step=END if self.step == "end" else self.step, between=0)
        return work if work.decoding_inputs == before.decoding_inputs else replace(work, step=0)


def _with_product(work: Workspace, rows: list[int]) -> Workspace:
    code = required_code(work.model)
    if max(rows) > code.m:
        raise InputError(f"{code.name} has no row {max(rows)}.")
    return drafting.with_matrix(work, design.add_product(code, [row - 1 for row in rows]))


class Prediction(Strict):
    about: _Name
    choices: Annotated[dict[str, Value], Field(min_length=2, max_length=6)]
    then: Setup = Setup()
    explain: _Text = ""


class LessonStep(Strict):
    say: _Text
    setup: Setup = Setup()
    hide_verdict: bool = False
    point: Control | list[_Node] | None = None
    wait: dict[_Name, Value] = Field(default_factory=dict)
    predict: Prediction | None = None
    expect: dict[_Name, Value] = Field(default_factory=dict)
    solution: Setup | None = None

    @property
    def shown_solution(self) -> Setup:
        """What “Show me” does: the solution, or else whatever `wait` names that can be set."""
        if self.solution:
            return self.solution
        changes = {key: value for key, value in self.wait.items() if key in _SETTABLE}
        changes |= {"select": self.wait["selected"]} if self.wait.get("selected") else {}
        changes |= {"step": "end"} if self.wait.get("at_end") else {}
        changes |= {"press": "start"} if self.wait.get("simulated") else {}
        try:
            return Setup.model_validate(changes)
        except ValidationError:
            return Setup()


class Lesson(Strict):
    version: Literal[1, 2]
    title: str
    learned: str = ""
    step: Annotated[list[LessonStep], Field(min_length=1, max_length=500)]


def open_lesson(path: Path) -> Lesson:
    text = decode_text(read_file(path))
    try:
        document = tomllib.loads(text)
        if isinstance(version := document.get("version"), int) and version > VERSION:
            raise InputError(f"it was written for a newer dsbp-gui (format {version}).")
        lesson = Lesson.model_validate(document)
        _rehearse(lesson)
    except ValidationError as error:
        first = error.errors()[0]
        parts = (str(part + 1 if isinstance(part, int) else part)[:40] for part in first["loc"][:4])
        raise InputError(f"{path.name}, {' '.join(parts)}: {first['msg']}.") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path.name}: {error}") from error
    return lesson


def _rehearse(lesson: Lesson) -> None:
    """Find a bad code, error or setting now, not in front of the class."""
    work = first_workspace()
    for number, step in enumerate(lesson.step, 1):
        try:
            work = step.setup.applied(work)
            work = step.predict.then.applied(work) if step.predict else work
            work = step.solution.applied(work) if step.solution else work
        except InputError as error:
            raise InputError(f"step {number}: {error}") from error
