"""One point of a curve, and when it is precise enough."""

import hashlib
import json
import math
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Literal, get_args

from dsbp_gui.decoding.settings import DEFAULTS, DecoderSettings
from dsbp_gui.decoding.validation import checked_count
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.approximation import draws_approximately
from dsbp_gui.simulation.noise import Channel, mean_weight

Estimator = Literal["direct", "stratified"]
Method = Literal["auto", "direct", "stratified"]
METHODS: tuple[Method, ...] = get_args(Method)
# Any other setting counts only when it is not at its default, so that released keys stay the same.
_ALWAYS_DESCRIBED = ("eps_d", "eps_s", "schedule", "max_iterations", "alpha", "osd")
MOST_ERRORS, MOST_SHOTS, LARGEST_SEED = 10**9, 10**13, 2**64 - 1


@dataclass(frozen=True)
class Task:
    model: FaultModel
    channel: Channel
    settings: DecoderSettings
    estimator: Estimator
    seed: int

    @property
    def level(self) -> float:
        """The point's place along its curve: ε_D, or the scale of the model's own priors."""
        return self.model.scale or self.channel.eps_d

    @property
    def level_text(self) -> str:
        if self.model.can.scale_priors:
            return f"scale {self.level:g}"
        return f"ε_D = {self.level:g}"

    @property
    def is_approximate(self) -> bool:
        """Whether its shots treat channels that exclude each other as independent."""
        return draws_approximately(self.model)

    @cached_property
    def description(self) -> dict[str, Any]:
        """All that decides the true error rate, and nothing else."""
        usual = DEFAULTS | {"bias": self.channel.bias}
        return {
            "matrix": self.model.fingerprint,
            **asdict(self.channel),
            **{
                f"prior_{name}" if hasattr(self.channel, name) else name: value
                for name, value in vars(self.settings).items()
                if name in _ALWAYS_DESCRIBED or value != usual[name]
            },
        }

    @cached_property
    def strong_id(self) -> str:
        return hashlib.sha256(json.dumps(self.description, sort_keys=True).encode()).hexdigest()

    @property
    def key(self) -> str:
        """The name of the stream of shots, so that counts under one key can be continued."""
        return f"{self.strong_id[:24]}-{self.estimator}-{self.seed}"


@dataclass(frozen=True)
class Goal:
    max_errors: int = 100
    max_shots: int = 10_000_000

    def __post_init__(self) -> None:
        checked_count(self.max_errors, "max_errors", MOST_ERRORS)
        checked_count(self.max_shots, "max_shots", MOST_SHOTS)

    @property
    def relative_error(self) -> float:
        return 1 / math.sqrt(self.max_errors)

    def refined(self) -> "Goal":
        """The goal that halves the standard error."""
        return Goal(min(4 * self.max_errors, MOST_ERRORS), min(4 * self.max_shots, MOST_SHOTS))


def choose_estimator(method: Method, model: FaultModel, channel: Channel) -> Estimator:
    """The estimator of a point. Strata pay off when most shots would have no fault, or one."""
    if not model.can.draw_faults:
        return "direct"
    if method != "auto":
        return method
    return "direct" if mean_weight(model, channel) >= 1 else "stratified"
