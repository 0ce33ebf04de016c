"""The shots of the game “Be the decoder”, and how each player does on them.

A puzzle's number fixes its code, its level and its shots. They are drawn by Python's own
generator, whose sequence is the same in every version and on every machine.

A number of five digits gives shots that reasoning wins. One of four digits gives shots as noise
draws them, winnable or not. The game draws no more of those, but a class may have them on paper.
"""

import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dsbp_gui.analysis.blame import judgement
from dsbp_gui.codes.arrays import Bits, Floats, Paulis
from dsbp_gui.decoding.exact import Posterior, exact_answer
from dsbp_gui.decoding.messages import probabilities
from dsbp_gui.decoding.settings import DecoderSettings, priors_on
from dsbp_gui.decoding.trace import Trace, run_trace
from dsbp_gui.errors import Checkpoint, InputError, excerpt, never_cancel
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.models.cycles import in_cycles
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.judging import Verdict, is_harmless, judge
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
# The first digits of the codes that correct one fault and no more. Their hard puzzles are in time.
_HARD_IN_CYCLES, _CYCLES = (3, 4, 8), 2
# Hamming's code corrects one flip and has no cycles, so no harder round can be won.
ONLY_NORMAL = 2
_FAULTS_A_SHOT, _HIGHEST_RATE = 1.5, 0.15
_MOST_VARIABLES, _MOST_DRAWS, _FAIR_DRAWS = 250, 2000, 200
# The faults of each round, where the code can correct so many.
_NORMAL_SIZES, _HARD_SIZES = (1, 1, 1, 2, 2), (2, 3, 3, 4, 4)
_DRAWS_OF_A_SIZE = 60
# BP's prior. At the rate at which these shots have faults, it would doubt even a single flip.
_PRIOR = 0.01
# With faults this rare, only the explanations with the fewest of them have any weight.
_RARE, _CERTAIN = 1e-6, 0.99


@dataclass(frozen=True)
class Puzzle:
    digit: int  # a key of MODELS, or OWN for the model that is open
    seed: int
    is_winnable: bool = False  # its number has five digits, and not four

    @classmethod
    def parse(cls, text: str) -> "Puzzle":
        digits = text.strip()
        if not (len(digits) in (4, 5) and digits.isascii() and digits.isdigit()):
            raise InputError(
                f"A puzzle's number has five or four digits, such as 63141, not {excerpt(text)}."
            )
        return cls(int(digits[0]), int(digits[1:]), is_winnable=len(digits) == 5)

    @classmethod
    def drawn(cls, digit: int, *, hard: bool) -> "Puzzle":
        seeds = range(5000, 10_000) if hard else range(5000)
        return cls(digit, random.choice(seeds), is_winnable=True)

    @property
    def is_hard(self) -> bool:
        return str(self)[1] >= "5"

    def __str__(self) -> str:
        return f"{self.digit}{self.seed:0{4 if self.is_winnable else 3}}"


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
    model = catalogue_model(MODELS[puzzle.digit]) if puzzle.digit else own
    if (size := _places_for_errors(model)) > _MOST_VARIABLES:
        raise InputError(
            f"{model.name} is too large to play: it has {size:,} places for an error, and the "
            f"limit is {_MOST_VARIABLES}."
        )
    if puzzle.is_winnable:
        return _winnable_rounds(puzzle, model, checkpoint)
    return _noisy_rounds(puzzle, model, checkpoint)


def _winnable_rounds(puzzle: Puzzle, model: FaultModel, checkpoint: Checkpoint) -> list[Round]:
    """Rounds of a growing number of faults. How BP does has no part in choosing them."""
    if puzzle.is_hard and puzzle.digit in _HARD_IN_CYCLES:
        model = in_cycles(model, _CYCLES)
    settings = DecoderSettings(eps_d=_PRIOR, eps_s=_PRIOR if _can_lie(model) else 0.0)
    priors, generator = priors_on(model, settings), random.Random(puzzle.seed)
    rounds, seen = list[Round](), set[bytes]()

    def draw(size: int) -> Round | None:
        for _ in range(_DRAWS_OF_A_SIZE):
            checkpoint()
            truth = _with_faults(priors, size, generator)
            syndrome = model.syndrome(truth)
            if not syndrome.any() or syndrome.tobytes() in seen:
                continue
            try:
                if not _fewest_faults_win(model, priors, truth, checkpoint):
                    continue
                answer = exact_answer(model, syndrome, settings, checkpoint)
                optimum = answer.best.member if answer.best else answer.lightest
                if not is_harmless(model, truth ^ optimum):
                    continue
            except InputError:  # the graph is too wide to tell
                optimum = None
            seen.add(syndrome.tobytes())
            trace = run_trace(model, syndrome, settings, checkpoint=checkpoint)
            return Round(truth, trace, optimum)
        return None

    wanted, fewest = (_HARD_SIZES, 2) if puzzle.is_hard else (_NORMAL_SIZES, 1)
    used_up = set[int]()
    for most in wanted:
        for size in range(most, fewest - 1, -1):
            if size not in used_up and (found := draw(size)):
                rounds.append(found)
                break
            used_up.add(size)
    if rounds:
        return sorted(rounds, key=lambda each: np.count_nonzero(each.truth))
    if puzzle.is_hard:
        raise InputError(
            f"No error of two faults or more was found that {model.name} can correct. "
            "Play the normal level, or another code."
        )
    raise InputError(f"No error was found that {model.name} can correct. Play another code.")


def _with_faults(priors: Floats, count: int, generator: random.Random) -> Paulis:
    """An error of this many faults, or of all that there are. Every place is as likely."""
    values = np.zeros(len(priors), np.uint8)
    free = np.flatnonzero(priors[:, 1:].any(axis=1)).tolist()
    for _ in range(min(count, len(free))):
        # Of the generator's methods, only `random` is promised never to change.
        variable = free.pop(int(generator.random() * len(free)))
        kinds = np.flatnonzero(priors[variable, 1:]) + 1
        values[variable] = kinds[int(generator.random() * len(kinds))]
    return values


def _fewest_faults_win(
    model: FaultModel, priors: Floats, truth: Paulis, checkpoint: Checkpoint
) -> bool:
    """Whether no answer has fewer faults than the truth, and every one with as few corrects it."""
    rare = np.where(priors > 0, _RARE, 0.0)
    rare[:, 0] = 1
    posterior = Posterior(model, model.syndrome(truth), rare, checkpoint)
    if np.count_nonzero(posterior.likeliest()) < np.count_nonzero(truth):
        return False
    chance = posterior.chance if posterior.trellis.has_classes else posterior.single_chance
    return chance(truth) > _CERTAIN


def _noisy_rounds(puzzle: Puzzle, model: FaultModel, checkpoint: Checkpoint) -> list[Round]:
    """Rounds as noise draws them. In a hard one BP is wrong, and if possible the optimum is not."""
    model, settings = _noisy(model)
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


def _places_for_errors(model: FaultModel) -> int:
    return int(np.count_nonzero(model.beside_check < 0))


def _can_lie(model: FaultModel) -> bool:
    """Whether measurements can be wrong in the game, which takes checks or cycles to spare."""
    code = model.code
    return bool(model.cycles or (code and code.m > code.n - code.k))


def _noisy(model: FaultModel) -> tuple[FaultModel, DecoderSettings]:
    """The model under noise that suits its size."""
    if model.can.scale_priors:
        chances = priors_on(model.base, DecoderSettings())[:, 1]
        scale = min(_FAULTS_A_SHOT / chances.sum(), _HIGHEST_RATE / chances.max())
        return model.base.scaled(float(f"{scale:.2g}")), DecoderSettings()
    can_lie = _can_lie(model)
    places = model.variables if can_lie else _places_for_errors(model)
    rate = float(f"{min(_FAULTS_A_SHOT / places, _HIGHEST_RATE):.2g}")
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
