"""The shots of the game “Be the decoder”, and how each player does on them.

A puzzle's number fixes its code, its level and its shots. They are drawn by Python's own
generator, whose sequence is the same in every version and on every machine.
"""

import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dsbp_gui.analysis.blame import judgement
from dsbp_gui.codes.arrays import Bits, Floats, Paulis
from dsbp_gui.decoding.messages import probabilities
from dsbp_gui.decoding.settings import DecoderSettings, priors_on
from dsbp_gui.decoding.trace import Trace, run_trace
from dsbp_gui.errors import Checkpoint, InputError, excerpt, never_cancel
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.judging import Verdict, judge
from dsbp_gui.models.model import FaultModel

ROUNDS = 5
OWN = 0
# By a number's first digit. A class may have written numbers down, so none of this may change.
MODELS = {
    1: "repetition-5",
    2: "hamming",
    3: "five-qubit",
    4: "steane",
    5: "shor",
    6: "surface-3",
    7: "surface-5",
    8: "five-qubit-ds",
    9: "repetition-circuit-3",
}
_FIRST_HARD, _SEEDS = 500, 1000
_FAULTS_A_SHOT, _HIGHEST_RATE = 1.5, 0.15
_MOST_VARIABLES, _MOST_DRAWS, _FAIR_DRAWS = 250, 2000, 200


@dataclass(frozen=True)
class Puzzle:
    digit: int  # a key of MODELS, or OWN for the model that is open
    seed: int

    @classmethod
    def parse(cls, text: str) -> "Puzzle":
        digits = text.strip()
        if not (len(digits) == 4 and digits.isascii() and digits.isdigit()):
            raise InputError(
                f"A puzzle's number has four digits, such as 3141, not {excerpt(text)}."
            )
        return cls(*divmod(int(digits), _SEEDS))

    @classmethod
    def drawn(cls, digit: int, *, hard: bool) -> "Puzzle":
        seeds = range(_FIRST_HARD, _SEEDS) if hard else range(_FIRST_HARD)
        return cls(digit, random.choice(seeds))

    @property
    def is_hard(self) -> bool:
        return self.seed >= _FIRST_HARD

    def __str__(self) -> str:
        return f"{self.digit}{self.seed:03}"


@dataclass(frozen=True, eq=False)
class Round:
    truth: Paulis
    trace: Trace  # plain BP's
    optimum: Paulis | None  # None where the graph is too wide

    @property
    def syndrome(self) -> Bits:
        return self.trace.syndrome

    def still_lit(self, answer: Paulis) -> Bits:
        return self.syndrome ^ self.trace.model.syndrome(answer)

    def verdict(self, answer: Paulis) -> Verdict:
        return judge(
            self.trace.model, self.truth, answer, converged=not self.still_lit(answer).any()
        )

    @cached_property
    def beliefs(self) -> Floats:
        """BP's beliefs, averaged over its last two iterations, since it may swing between them."""
        last = self.trace.snapshots[-min(self.trace.result.iterations, 2) :]
        return np.asarray(np.mean([probabilities(each.log_beliefs) for each in last], axis=0))

    def suspects(self, count: int = 3) -> list[tuple[int, int, float]]:
        """BP's chief suspects: each a variable, its likeliest fault and the belief in that."""
        faults = self.beliefs[:, 1:]
        top = np.argsort(-faults.max(axis=1).round(9), kind="stable")[:count].tolist()
        found = [(each, int(faults[each].argmax()) + 1, float(faults[each].max())) for each in top]
        return [each for each in found if each[2] >= found[0][2] / 10]


def rounds_of(
    puzzle: Puzzle, own: FaultModel, checkpoint: Checkpoint = never_cancel
) -> list[Round]:
    """A puzzle's rounds. In a hard puzzle BP is wrong, and if possible the optimum is right."""
    model, settings = _noisy(catalogue_model(MODELS[puzzle.digit]) if puzzle.digit else own)
    fair, unfair = list[Round](), list[Round]()
    for truth in _shots(model, settings, puzzle.seed):
        checkpoint()
        trace = run_trace(model, model.syndrome(truth), settings, checkpoint=checkpoint)
        result = trace.result
        if (
            puzzle.is_hard
            and judge(model, truth, result.values, converged=result.converged).is_success
        ):
            continue
        optimum, is_fair = None, True
        with suppress(InputError):
            found = judgement(trace, Faults.from_values(truth), checkpoint)
            optimum, is_fair = found.estimate, found.blame == "decoder" or not puzzle.is_hard
        (fair if is_fair else unfair).append(Round(truth, trace, optimum))
        if len(fair) == ROUNDS or len(unfair) == _FAIR_DRAWS:
            break
    if not (rounds := (fair + unfair)[:ROUNDS]):
        raise InputError(
            f"BP gets every shot of {model.name} right that was tried. Play the normal level."
            if puzzle.is_hard
            else f"No error on {model.name} lights a check, so there is nothing to decode."
        )
    return rounds


def _noisy(model: FaultModel) -> tuple[FaultModel, DecoderSettings]:
    """The model under noise that suits its size.

    Measurements can be wrong if it has checks or cycles to spare.
    """
    if (size := int(np.count_nonzero(model.beside_check < 0))) > _MOST_VARIABLES:
        raise InputError(
            f"{model.name} is too large to play: it has {size:,} places for an error, and the "
            f"limit is {_MOST_VARIABLES}."
        )
    if model.can.scale_priors:
        chances = priors_on(model.base, DecoderSettings())[:, 1]
        scale = min(_FAULTS_A_SHOT / chances.sum(), _HIGHEST_RATE / chances.max())
        return model.base.scaled(float(f"{scale:.2g}")), DecoderSettings()
    code = model.code
    can_lie = bool(model.cycles or (code and code.m > code.n - code.k))
    rate = float(
        f"{min(_FAULTS_A_SHOT / (model.variables if can_lie else size), _HIGHEST_RATE):.2g}"
    )
    return model, DecoderSettings(eps_d=rate, eps_s=rate if can_lie else 0.0)


def _shots(model: FaultModel, settings: DecoderSettings, seed: int) -> Iterator[Paulis]:
    """Random errors, each of which lights a check. No two are the same."""
    generator, seen = random.Random(seed), set[bytes]()
    bounds = priors_on(model, settings).cumsum(axis=1)[:, :3]
    for _ in range(_MOST_DRAWS):
        uniform = np.array([generator.random() for _ in range(model.variables)])
        values = (uniform[:, None] >= bounds).sum(axis=1).astype(np.uint8)
        if model.syndrome(values).any() and values.tobytes() not in seen:
            seen.add(values.tobytes())
            yield values
