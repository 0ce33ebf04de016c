"""The workspace file, field by field. docs/formats.md describes it.

These models are the format. They stand apart from the classes they fill, so that those can change
while old files still open.
"""

from typing import TYPE_CHECKING, Annotated, Literal, get_type_hints

from pydantic import (
    BaseModel,
    ConfigDict,
    Discriminator,
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    Tag,
    create_model,
)

from dsbp_gui.decoding.settings import DEFAULTS, OPTIONS, OPTIONS_OF_VERSION_1, DecoderSettings
from dsbp_gui.models.judging import Verdict

_Coordinate = Annotated[float, Field(ge=-1e6, le=1e6)]
# Lax, because an entry of `codes` is looked at for its kind, and then arrives as lists.
_Lax = Field(strict=False)
_Places = Annotated[tuple[Annotated[tuple[_Coordinate, _Coordinate], _Lax], ...], _Lax]
_Count = Annotated[int, Field(ge=0, le=10**18)]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, strict=True, defer_build=True)


class GeometryEntry(Strict):
    qubits: _Places
    checks: _Places


class CodeEntry(Strict):
    name: str
    description: str
    n: PositiveInt
    checks: list[str]
    geometry: GeometryEntry | None


class ClassicalEntry(Strict):
    kind: Literal["classical"]
    name: str
    description: str
    n: PositiveInt
    checks: list[str]
    chances: list[float] | None = None  # from version 3 on: each bit's own prior


_Terms = list[str | Annotated[tuple[str, str], _Lax]]


class BuiltEntry(Strict):
    """From version 3 on: the arguments of `FaultModel.build`."""

    kind: Literal["built"]
    name: str
    variables: dict[str, float | list[float]]
    checks: dict[str, _Terms]
    observables: dict[str, _Terms]


class DetectorsEntry(Strict):
    kind: Literal["detectors"]
    name: str
    description: str
    detectors: PositiveInt
    observables: NonNegativeInt
    chances: list[float]
    effects: Annotated[list[str], Field(min_length=1)]
    # A release wrote coordinates that overflow. They are dropped when the model is made.
    coordinates: list[list[Annotated[float, Field(allow_inf_nan=True)]]]
    circuit: str


ModelEntry = Annotated[
    Annotated[CodeEntry, Tag("code")]
    | Annotated[ClassicalEntry, Tag("classical")]
    | Annotated[BuiltEntry, Tag("built")]
    | Annotated[DetectorsEntry, Tag("detectors")],
    Discriminator(
        lambda entry: str(entry.get("kind", "code")) if isinstance(entry, dict) else "code"
    ),
]

SETTING_TYPES = get_type_hints(DecoderSettings)
if TYPE_CHECKING:
    _Options = Strict
else:
    # An option that a file lacks was added since, and is at its default.
    _Options = create_model(
        "Options",
        __base__=Strict,
        **{
            name: (SETTING_TYPES[name], ... if name in OPTIONS_OF_VERSION_1 else DEFAULTS[name])
            for name in OPTIONS
        },
    )


class SettingsEntry(_Options):
    eps_d: float
    eps_s: float
    qubit_priors: dict[PositiveInt, tuple[float, float, float, float]]
    flip_priors: dict[PositiveInt, float]


class TallyEntry(Strict):
    shots: _Count
    errors: _Count
    verdicts: dict[Verdict, NonNegativeFloat]
    iterations: NonNegativeFloat
    by_osd: NonNegativeFloat
    histogram: dict[Annotated[int, Field(ge=1, le=10**6)], NonNegativeFloat] = Field(
        default_factory=dict
    )
    unharmed: NonNegativeFloat = 0.0


class CountsEntry(Strict):
    direct: TallyEntry
    drawn: dict[NonNegativeInt, TallyEntry]
    listed: dict[NonNegativeInt, TallyEntry]


class PointEntry(CountsEntry):
    eps_d: float
    failures: list[str]
    examples: dict[Verdict, list[str]] = Field(default_factory=dict)


# Without a model, a fault is the number of a variable and a value.
_Numbered = list[tuple[PositiveInt, Annotated[int, Field(ge=1, le=3)]]]


class OtherCountsEntry(CountsEntry):
    failures: list[_Numbered]
    examples: dict[Verdict, list[_Numbered]]


class CurveEntry(Strict):
    code: PositiveInt
    kind: Literal["decoder", "bounded-distance", "lookup-table", "optimal"]
    decoder: SettingsEntry
    eps_s_multiple: float
    eps_s_fixed: float
    prior_eps_s: float | None
    rounds: int
    radius: int
    gammas: tuple[float, ...]
    label: str
    visible: bool
    points: list[PointEntry]
    cycles: NonNegativeInt = 0


class ExperimentEntry(Strict):
    eps_values: tuple[float, ...]
    method: Literal["auto", "direct", "stratified"]
    max_errors: int
    max_shots: int
    seed: int
    axis: Literal["eps", "decay"]
    round_ns: float
    curves: list[CurveEntry]
    per_cycle: bool = False
    scales: tuple[PositiveFloat, ...] = (0.3, 0.5, 0.7, 1.0)


class DraftEntry(Strict):
    fingerprint: str
    name: str
    text: str


class LinkEntry(Strict):
    relative: str | None
    absolute: str


class EventFilesEntry(Strict):
    model: str
    events: LinkEntry
    observables: LinkEntry | None = None
    predictions: LinkEntry | None = None
    digest: str = ""
    reading: str = ""


class RunEntry(Strict):
    name: str
    syndrome: str
    faults: str | None  # None if they were unknown
    observed: str
    arrays: str


class WorkspaceFile(Strict):
    format: str
    version: int
    faults: str
    syndrome: str | None
    settings: SettingsEntry
    comparison: str | SettingsEntry | None
    past_convergence: bool
    step: _Count
    layout: Literal["auto", "columns", "geometry", "force"]
    draft: str | None
    codes: Annotated[list[ModelEntry], Field(min_length=1)]
    positions: _Places | None
    experiment: ExperimentEntry
    # From version 2 on. The defaults are what a file of version 1 means.
    cycles: NonNegativeInt = 0
    scale: PositiveFloat = 1.0
    observed: str = ""
    between: _Count = 0
    grain: Literal["message", "moment", "iteration"] | None = None
    view: Literal["focus", "whole"] | None = None
    revealed: list[PositiveInt] = Field(default_factory=list)
    own_codes: list[PositiveInt] = Field(default_factory=list)
    other_counts: dict[str, OtherCountsEntry] = Field(default_factory=dict)
    # From version 3 on.
    other_drafts: list[DraftEntry] = Field(default_factory=list)
    event_files: list[EventFilesEntry] = Field(default_factory=list)
    run: RunEntry | None = None
    sight: Literal["above", "layers"] | None = None
