"""Recomputing each message of a run from the run's own earlier messages.

Where a message was recorded, it replaces ours as soon as the two have been compared, so rounding
cannot build up. With beliefs alone nothing can be replaced, and the allowance for rounding grows as
fast as deliberately disturbed twins of the replay drift away from it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Bits, Floats, Indices, Mask
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.decoding.audit.conventions import ReadRun
from dsbp_gui.decoding.audit.recorded import LARGEST_RATIO, MESSAGES, Kind
from dsbp_gui.decoding.bp_setup import BpSetup
from dsbp_gui.decoding.messages import all_slots, probabilities
from dsbp_gui.decoding.rules import Incoming
from dsbp_gui.decoding.schedules import Wave, waves
from dsbp_gui.models.model import FaultModel

_TWINS, _TWIN_MARGIN = 2, 30
# Once a twin's beliefs are this far off, rounding alone could explain any difference.
_CHAOS = 0.02
_TINY = 1e-300
_MOST_ENTRIES = 3_000_000


# For every edge, whether its message was recorded, and that message.
_Row = tuple[Mask, Floats]


class Precision(NamedTuple):
    """How far a right number may be off: as a share of its size, or else in d or δ."""

    relative: float
    in_difference: float
    for_each_factor: float  # in δ, for each edge of a check


DOUBLE = Precision(1e-6, 2e-9, 0.0)
SINGLE = Precision(2e-4, 4e-6, 1e-7)


@dataclass(frozen=True, eq=False)
class Theory:
    """A decoder that may have made a run: sound BP, unless a later field says otherwise."""

    setup: BpSetup
    syndrome: Bits
    keeps_own_answer: bool = False  # in a variable's message to the check that sent it
    prior_in_messages_until: float = math.inf  # the last iteration that has it
    prior_in_beliefs_until: float = math.inf
    anticommutes: Bits = field(default_factory=ANTICOMMUTES.copy)  # [edge's Pauli, qubit's value]
    bound_to_checks: float = math.inf
    bound_to_variables: float = math.inf


class Comparison(NamedTuple):
    """Some recorded numbers beside those that follow from the numbers before them."""

    iteration: int
    kind: Kind
    places: Indices  # edges; for beliefs, variables
    got: Floats
    expected: Floats
    differs: Mask


class Replay:
    """One pass of a theory over a run. Its attributes are the state after the last comparison."""

    def __init__(
        self,
        theory: Theory,
        read: ReadRun,
        precision: Precision,
        *,
        judges_drift: bool = True,
        disturbance: np.random.Generator | None = None,
    ) -> None:
        """A caller that wants only the expected numbers can spare the twins that judge drift."""
        self._needs_twins = judges_drift and not read.run.has_messages
        self._theory, self._read, self._precision, self._rng = theory, read, precision, disturbance
        self._setup = setup = theory.setup
        self._model = model = setup.model
        # Whatever a user's decoder does wrong, it does not do it to flips that it leaves out.
        self._is_theirs = np.zeros(model.variables, dtype=np.bool_)
        for kind in read.run.arrays:
            places = read.run.places(kind)
            self._is_theirs[model.edge_variable[places] if kind in MESSAGES else places] = True
        is_binary = model.binary[model.edge_variable, None]
        odd = np.where(
            is_binary, ANTICOMMUTES[model.edge_pauli], theory.anticommutes[model.edge_pauli]
        )
        self._odd = odd.astype(np.bool_)
        self._slots = 4 * model.edge_variable[:, None] + np.arange(4)
        widest = int(np.diff(model.matrix.start).max(initial=0))
        self._gap = precision.in_difference + precision.for_each_factor * widest
        # Products of d cannot tell one large ratio from another. Min-sum can, unless it records d.
        self._saturates = not setup.rule.reads_ratios or read.convention.in_differences

        self.iteration = 0
        self.chaotic_from: int | None = None
        self.to_variable = np.zeros(model.edges)
        self._evidence = np.zeros((model.variables, 4))  # what the answers add to the log beliefs
        self._answer_slack = np.zeros(model.edges)  # how far off each answer that we hold may be
        self._slack = np.zeros(model.variables)  # the sum of that over each variable's edges
        self.to_check = self._messages(np.arange(model.edges))
        self.log_beliefs = setup.log_priors
        self._earlier_beliefs: list[Floats] = []  # after each iteration, for the twins
        self._twins: list[tuple[Replay, Iterator[Comparison]]] = []

    def comparisons(self) -> Iterator[Comparison]:
        """Each iteration ends with one of beliefs, which is empty if none were recorded."""
        answers_first = self._setup.schedule == "serial-variable"
        steps = (self._answer, self._ask) if answers_first else (self._ask, self._answer)
        if answers_first and (first_row := self._recorded("to_checks")):
            everything = np.arange(self._model.edges)
            yield from self._ask_along(everything, first_row)
        while self.iteration < self._read.iterations:
            self.iteration += 1
            self.to_check, self.to_variable = self.to_check.copy(), self.to_variable.copy()
            rows = {kind: self._recorded(kind) for kind in MESSAGES}
            for wave in self._waves(rows):
                for step in steps:
                    yield from step(wave, rows)
            self._sum_afresh()
            yield self._compare_beliefs()

    def recorded_beliefs(self) -> Floats:
        """The log beliefs of the iteration just ended: the run's own, wherever it has numbers."""
        beliefs = self.log_beliefs.copy()
        if row := self._read.row("beliefs", self.iteration):
            variables, got = row
            if got.ndim == 1:
                theirs = np.full((got.size, 4), -np.inf)
                theirs[:, 0], theirs[:, 1] = 0, -got.clip(-LARGEST_RATIO, LARGEST_RATIO)
            else:
                theirs = np.log(np.maximum(got, _TINY))
                theirs[self._model.binary[variables], 2:] = -np.inf
            is_number = ~np.isnan(theirs).any(axis=1)
            beliefs[variables[is_number]] = theirs[is_number]
        return beliefs

    def _waves(self, rows: dict[Kind, _Row | None]) -> tuple[Wave, ...]:
        """The schedule's waves; or one for all, where the run holds the inputs of every message.

        The first iteration goes wave by wave all the same, which turns a wrong theory down sooner.
        """
        is_complete = all(r and r[0].all() and np.isfinite(r[1]).all() for r in rows.values())
        is_slow = self._setup.schedule == "serial-variable" and self.iteration > 1
        if is_slow and is_complete and (whole := _one_wave(self._model)):
            return (whole,)
        return waves(self._model, self._setup.schedule)

    def _recorded(self, kind: Kind) -> _Row | None:
        if not (row := self._read.row(kind, self.iteration)):
            return None
        is_known, ratios = np.zeros(self._model.edges, np.bool_), np.zeros(self._model.edges)
        is_known[row[0]], ratios[row[0]] = True, row[1]
        return is_known, ratios

    def _priors(self, variables: Indices | slice, until: float) -> Floats:
        priors = self._setup.log_priors[variables]
        if self.iteration <= until:
            return priors
        return np.where(np.isfinite(priors) & self._is_theirs[variables, None], 0.0, priors)

    def _messages(self, edges: Indices) -> Floats:
        """The vertical step."""
        theory, variables, odd = self._theory, self._model.edge_variable[edges], self._odd[edges]
        q = self._priors(variables, theory.prior_in_messages_until) + self._evidence[variables]
        ratios: Floats = _log_sum(np.where(odd, -np.inf, q)) - _log_sum(np.where(odd, q, -np.inf))
        own = self.to_variable[edges]
        if theory.keeps_own_answer:
            own = np.where(self._is_theirs[variables], 0.0, own)
        limit = self._setup.rule.limit
        bound = np.where(self._is_theirs[variables], min(theory.bound_to_checks, limit), limit)
        return np.minimum(np.maximum(ratios - own, -bound), bound)

    def _ask(self, wave: Wave, rows: dict[Kind, _Row | None]) -> Iterator[Comparison]:
        return self._ask_along(wave.edges, rows["to_checks"])

    def _ask_along(self, edges: Indices, row: _Row | None) -> Iterator[Comparison]:
        sent = self._messages(edges)
        if row:
            slack = self._slack[self._model.edge_variable[edges]]
            sent, comparison = self._compare("to_checks", edges, sent, row, slack)
            yield comparison
        self.to_check[edges] = sent

    def _answer(self, wave: Wave, rows: dict[Kind, _Row | None]) -> Iterator[Comparison]:
        theory, edges, around = self._theory, wave.edges, wave.check_edges
        limit, bound = self._setup.rule.limit, theory.bound_to_variables
        heard = self.to_check[around]
        if isinstance(wave, _OneWave) and (asked := rows["to_checks"]):
            heard = np.where(wave.is_earlier, asked[1][around], heard)
        heard = np.minimum(np.maximum(heard, -limit), limit)
        incoming = Incoming(heard, wave.starts, wave.owner, theory.syndrome[wave.checks])
        sent = self._setup.rule.answers(incoming, self.to_variable[around])[wave.updated]
        if self._rng:
            sent = self._disturbed(sent, self._rng)
        sent = np.minimum(np.maximum(sent, -bound), bound)
        if row := rows["to_variables"]:
            slack = self._inherited_slack(wave, rows["to_checks"] is None)
            sent, comparison = self._compare("to_variables", edges, sent, row, slack)
            yield comparison
        if self._read.run.has_messages:
            slack = self._slack_of(sent, is_recorded=row is not None)
            change = slack - self._answer_slack[edges]
            np.add.at(self._slack, self._model.edge_variable[edges], change)
            self._answer_slack[edges] = slack
        shifts = ((self.to_variable[edges] - sent) * self._setup.weights[edges])[:, None]
        shifts = np.where(self._odd[edges], shifts, 0.0)
        np.add.at(self._evidence.ravel(), self._slots[edges].ravel(), shifts.ravel())
        self.to_variable[edges] = sent

    def _inherited_slack(self, wave: Wave, has_own_inputs: bool) -> Floats:
        """How far off an answer may be because its inputs are known only roughly."""
        slack = np.zeros(wave.edges.size)
        if self._setup.rule.remembers:
            slack += self._answer_slack[wave.edges]
        if has_own_inputs:  # we made them from earlier answers
            of_inputs = self._slack[self._model.edge_variable[wave.check_edges]]
            slack += np.maximum.reduceat(of_inputs, wave.starts)[wave.owner[wave.updated]]
        return slack

    def _slack_of(self, answers: Floats, *, is_recorded: bool) -> Floats:
        slack = self._precision.relative * np.abs(answers)
        is_exact = is_recorded and not self._read.convention.in_differences
        if self._saturates and not is_exact:
            # Near ±1, a small gap in δ is a wide one in the ratio.
            slack += self._gap * np.cosh(np.minimum(np.abs(answers), 25))
        return slack

    def _compare(
        self, kind: Kind, edges: Indices, expected: Floats, row: _Row, slack: Floats
    ) -> tuple[Floats, Comparison]:
        """The messages to go on with, and how the recorded ones compare with the expected."""
        is_known, got, limit = row[0][edges], row[1][edges], self._setup.rule.limit
        is_finite = np.isfinite(got)
        ours, theirs = (np.minimum(np.maximum(x, -limit), limit) for x in (expected, got))
        is_near = np.abs(theirs - ours) <= self._precision.relative * (1 + np.abs(ours)) + slack
        if self._saturates:
            is_near |= np.abs(np.tanh(theirs / 2) - np.tanh(ours / 2)) <= self._gap
        differs = is_known & ~(is_near & is_finite)
        usable = np.minimum(np.maximum(got, -LARGEST_RATIO), LARGEST_RATIO)
        sent = np.where(is_known & is_finite, usable, expected)
        return sent, Comparison(self.iteration, kind, edges, got, expected, differs)

    def _sum_afresh(self) -> None:
        """The running sums would keep the rounding of every message that has been replaced."""
        shifts = np.where(self._odd, -(self.to_variable * self._setup.weights)[:, None], 0.0)
        sums = np.bincount(self._slots.ravel(), shifts.ravel(), self._evidence.size)
        self._evidence = sums.astype(np.float64).reshape(-1, 4)
        priors = self._priors(slice(None), self._theory.prior_in_beliefs_until)
        self.log_beliefs = priors + self._evidence

    def _compare_beliefs(self) -> Comparison:
        row = None if self._rng else self._read.row("beliefs", self.iteration)
        variables, got = row or (np.zeros(0, dtype=np.intp), np.zeros(0))
        logs = self.log_beliefs[variables]
        expected = probabilities(logs) if got.ndim == 2 else _ratios(logs)
        is_finite = np.isfinite(got).all(axis=1) if got.ndim == 2 else np.isfinite(got)
        differs = self._beliefs_differ(got, expected, self._slack[variables])
        if row and self._needs_twins and not self.chaotic_from:
            self._earlier_beliefs.append(self.log_beliefs)
            if (differs & is_finite).any() and not self._is_plainly_wrong(got, expected):
                differs = self._beliefs_differ(got, expected, self._drift()[variables])
        if self.chaotic_from:
            differs[:] = False
        return Comparison(self.iteration, "beliefs", variables, got, expected, differs | ~is_finite)

    def _is_plainly_wrong(self, got: Floats, expected: Floats) -> bool:
        """Whether the first beliefs are further off than rounding can get in one iteration."""
        if got.ndim == 1:
            got, expected = np.tanh(got / 2), np.tanh(expected / 2)
        return self.iteration == 1 and bool((np.abs(got - expected) > _CHAOS).any())

    def _beliefs_differ(self, got: Floats, expected: Floats, slack: Floats) -> Mask:
        relative = self._precision.relative
        if got.ndim == 1:
            got = got.clip(-LARGEST_RATIO, LARGEST_RATIO)
            is_near = np.abs(got - expected) <= relative * (1 + np.abs(expected)) + slack
            if self._saturates:
                is_near |= np.abs(np.tanh(got / 2) - np.tanh(expected / 2)) <= self._gap
            return np.asarray(~is_near)
        theirs, ours = np.log(np.maximum(got, _TINY)), np.log(np.maximum(expected, _TINY))
        is_near = np.abs(theirs - ours) <= 2 * (relative * (1 + np.abs(ours)) + slack[:, None])
        return np.asarray(~(is_near | (np.abs(got - expected) <= self._gap)).all(axis=1))

    def _drift(self) -> Floats:
        """For each variable, how far rounding may have carried its log beliefs by now."""
        for seed in range(len(self._twins), _TWINS):
            rng = np.random.default_rng(seed)
            twin = Replay(self._theory, self._read, self._precision, disturbance=rng)
            self._twins.append((twin, twin.comparisons()))
        drift = np.zeros(self._model.variables)
        for twin, steps in self._twins:
            while twin.iteration < self.iteration:
                next(steps)
                ours = probabilities(self._earlier_beliefs[twin.iteration - 1])
                if np.abs(probabilities(twin.log_beliefs) - ours).max() > _CHAOS:
                    self.chaotic_from = self.chaotic_from or self.iteration
            drift = np.maximum(drift, np.abs(twin._evidence - self._evidence).max(axis=1))
        return _TWIN_MARGIN * drift

    def _disturbed(self, answers: Floats, rng: np.random.Generator) -> Floats:
        """Answers with somewhat more rounding than a decoder of this precision has."""
        noise = rng.normal(size=(2, answers.size))
        answers = answers + noise[0] * self._precision.relative / 10 * (1 + np.abs(answers))
        if not self._saturates:
            return np.asarray(answers)
        # A product of d comes out a little short of its size, and so never reaches ±1.
        size = -np.logaddexp(-np.abs(answers), np.log(self._gap / 2 * (1 + np.abs(noise[1]))))
        return np.asarray(np.copysign(np.maximum(size, 0), answers))


@dataclass(frozen=True)
class _OneWave(Wave):
    """A whole serial-variable iteration at once. Each edge has its own copy of its check's run."""

    is_earlier: Mask  # along `check_edges`: whether that variable's turn comes before the edge's


@lru_cache(maxsize=2)
def _one_wave(model: FaultModel) -> _OneWave | None:
    """None if it would take too much memory."""
    edges, first = np.arange(model.edges), model.matrix.start[model.edge_check]
    sizes = np.diff(model.matrix.start)[model.edge_check]
    if sizes.sum() > _MOST_ENTRIES:
        return None
    starts, owner = np.cumsum(sizes) - sizes, np.repeat(edges, sizes)
    around = np.arange(owner.size) + (first - starts)[owner]
    updated = starts + edges - first
    return _OneWave(
        edges, all_slots(model), model.edge_check, around, starts, owner, updated, around < owner
    )


def _log_sum(logs: Floats) -> Floats:
    halves = np.logaddexp(logs[:, 0], logs[:, 1]), np.logaddexp(logs[:, 2], logs[:, 3])
    return np.asarray(np.logaddexp(*halves))


def _ratios(log_beliefs: Floats) -> Floats:
    """ln(p0 / p1) of binary variables, kept finite where the prior is certain."""
    return np.asarray(np.clip(log_beliefs[:, 0] - log_beliefs[:, 1], -LARGEST_RATIO, LARGEST_RATIO))
