"""Belief propagation itself, one iteration after another."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from dsbp_gui.codes.arrays import Bits, Floats
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.bp_setup import BpSetup
from dsbp_gui.decoding.rules import Incoming
from dsbp_gui.decoding.schedules import Wave, waves
from dsbp_gui.decoding.stages import Snapshot


def propagate(setup: BpSetup, syndrome: Bits) -> Iterator[Snapshot]:
    """A snapshot after each iteration, for as long as the caller wants them."""
    model, state = setup.model, _Messages(setup, syndrome)
    for number in count(1):
        state.iterate()
        decision = messages.hard_decision(state.beliefs, model.binary)
        unexplained = int(np.count_nonzero(model.syndrome(decision) != syndrome))
        yield Snapshot(
            number, state.to_check, state.to_variable, state.beliefs.copy(), decision, unexplained
        )


class _Messages:
    """The messages and beliefs of one run, from the initialisation on.

    A serial iteration has many small waves, so its time goes by the number of calls to numpy.
    """

    def __init__(self, setup: BpSetup, syndrome: Bits) -> None:
        self._setup = setup
        self._waves = [(w, syndrome[w.checks]) for w in waves(setup.model, setup.schedule)]
        self.beliefs = setup.log_priors.copy()
        self.to_variable = np.zeros(setup.model.edges)
        self.to_check = setup.first_messages

    def iterate(self) -> None:
        setup, answers_to = self._setup, self._setup.rule.answers
        self.to_check, self.to_variable = self.to_check.copy(), self.to_variable.copy()
        for wave, bits in self._waves:
            if setup.schedule == "serial-variable":
                before, heard = self.to_variable[wave.check_edges], self.to_check[wave.check_edges]
                answers = answers_to(Incoming(heard, wave.starts, wave.owner, bits), before)
                self._absorb(wave, answers[wave.updated], before[wave.updated])
                self._send(wave, answers[wave.updated])
            else:  # the wave's edges are all those of its checks
                before = self.to_variable[wave.edges]
                heard = self._send(wave, before)
                answers = answers_to(Incoming(heard, wave.starts, wave.owner, bits), before)
                self._absorb(wave, answers, before)
        # Summed afresh, so that the running updates leave no rounding behind.
        self.beliefs = setup.log_beliefs(self.to_variable)

    def _send(self, wave: Wave, answers: Floats) -> Floats:
        sent = messages.vertical_step(self.beliefs, wave.slots, answers, self._setup.rule.limit)
        self.to_check[wave.edges] = sent
        return sent

    def _absorb(self, wave: Wave, answers: Floats, before: Floats) -> None:
        self.to_variable[wave.edges] = answers
        if self._setup.schedule == "parallel":  # no later wave reads the running beliefs
            return
        change, beliefs = answers - before, self.beliefs.ravel()
        if self._setup.alpha != 1:
            change *= self._setup.weights[wave.edges]
        for slots in messages.anticommuting(wave.slots):
            np.subtract.at(beliefs, slots, change)
