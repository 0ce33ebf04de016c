"""The workspace file, field by field. docs/formats.md describes it.

These models are the format. They stand apart from the classes they fill, so that those can change
while old files still open.
"""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, NonNegativeFloat, NonNegativeInt, PositiveInt

from dsbp_gui.decoding.verdicts import Verdict

_Coordinate = Annotated[float, Field(ge=-1e6, le=1e6)]
_Points = tuple[tuple[_Coordinate, _Coordinate], ...]
_Count = Annotated[int, Field(ge=0, le=10**18)]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, strict=True, defer_build=True)


class GeometryEntry(Strict):
    qubits: _Points
    checks: _Points


class CodeEntry(Strict):
    name: str
    description: str
    n: PositiveInt
    checks: list[str]
    geometry: GeometryEntry | None


class SettingsEntry(Strict):
    eps_d: float
    eps_s: float
    schedule: Literal["parallel", "serial", "serial-variable"]
    max_iterations: int
    alpha: float | Literal["adaptive"]
    osd: bool
    bias: tuple[float, float, float]
    qubit_priors: dict[PositiveInt, tuple[float, float, float, float]]
    flip_priors: dict[PositiveInt, float]


class TallyEntry(Strict):
    shots: _Count
    errors: _Count
    verdicts: dict[Verdict, NonNegativeFloat]
    iterations: NonNegativeFloat
    by_osd: NonNegativeFloat


class CountsEntry(Strict):
    direct: TallyEntry
    drawn: dict[NonNegativeInt, TallyEntry]
    listed: dict[NonNegativeInt, TallyEntry]
    failures: list[str]


class PointEntry(CountsEntry):
    eps_d: float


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


class ExperimentEntry(Strict):
    eps_values: tuple[float, ...]
    method: Literal["auto", "direct", "stratified"]
    max_errors: int
    max_shots: int
    seed: int
    axis: Literal["eps", "decay"]
    round_ns: float
    curves: list[CurveEntry]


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
    codes: Annotated[list[CodeEntry], Field(min_length=1)]
    positions: _Points | None
    experiment: ExperimentEntry
    # From version 2 on. The defaults are what a file of version 1 means.
    own_codes: list[PositiveInt] = Field(default_factory=list)
    other_counts: dict[str, CountsEntry] = Field(default_factory=dict)
