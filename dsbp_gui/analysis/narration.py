"""A sentence for each step: which message moved which belief, and why it was that strong.

A variable *flips* a check if its fault anticommutes with it.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dsbp_gui.analysis.failure import FailureAnalysis
from dsbp_gui.analysis.findings import what_it_is
from dsbp_gui.analysis.formulas import horizontal_formula
from dsbp_gui.analysis.moments import Repeat
from dsbp_gui.analysis.timeline import Frame, Move, Step, Timeline
from dsbp_gui.codes.arrays import Floats, Indices
from dsbp_gui.codes.pauli import ANTICOMMUTES, LETTERS
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.messages import chance_of_one
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.phrases import operator
from dsbp_gui.wording import capitalised, counted, listing, percent, times

# A neighbour that gives a check a smaller chance than this of flipping it says it is clean.
_CLEAN = 0.05
_SAYS_NOTHING = 0.05  # the size of an answer that is too weak to mention
_TIED = 1e-9  # messages that differ by less differ only by rounding
_NONE = np.zeros(0, dtype=np.intp)


class Caption(NamedTuple):
    sentence: str
    edge: int | None = None  # whose message it is about
    aside: str = ""  # what was passed over on the way here

    def __str__(self) -> str:
        return f"{self.sentence} {self.aside}".strip()


def position(timeline: Timeline, step: Step) -> str:
    """Where a step is, such as `Iteration 2`, or `Try 3 (α = 0.9), iteration 2`."""
    if stage := step.stage:
        if len(stage.steps) == 1:
            return stage.label
        whose = timeline.run_of(step.iteration).setup.label if timeline.trace.tally else ""
        own = f"{stage.label} {step.number} of {len(stage.steps)}"
        return f"{whose}, {own}" if whose else own
    if step.move is Move.START:
        return "Start"
    setup, number = timeline.run_of(step.iteration).setup, timeline.snapshot(step).number
    if not timeline.run_of(step.iteration).has_beliefs:
        return "Answer"
    if setup.label:
        return f"{setup.label} ({setup.trait}), iteration {number}"
    return f"Iteration {number}"


def narrate(
    timeline: Timeline, frame: Frame, focus: Indices = _NONE, repeats: Sequence[Repeat] = ()
) -> Caption:
    """A step's caption. Of several things that happen, it tells the largest in the `focus`."""
    model, move = timeline.model, frame.step.move
    if move is Move.START:
        lit = [*map(model.check_name, np.flatnonzero(timeline.trace.syndrome).tolist())]
        reading = (
            model.readings[1] if len(lit) == 1 else re.sub(r"s\b", "", model.readings[1], count=1)
        )
        which = f": {listing(lit, 7)}" if lit else ""
        return Caption(
            f"Every node holds only its prior, and {len(lit)} of "
            f"{counted(model.checks, model.check_noun)} {reading}{which}."
        )
    if told := frame.step.told:
        return Caption(told.sentence)
    if move is Move.DECIDE:
        return Caption(_deciding(timeline, frame, focus, repeats))
    if not frame.active.size:
        return Caption("This node has no neighbours, so no message is sent.")
    return _asking(model, frame) if move is Move.TO_CHECKS else _answering(timeline, frame, focus)


def passed_over(
    timeline: Timeline, since: int, step: Step, focus: Indices, repeats: Sequence[Repeat]
) -> str:
    """The largest change of belief in the steps between two key moments."""
    count, earlier = step.index - since - 1, timeline.step(since)
    is_told = step.move is Move.DECIDE and any(r.iterations[-1] == step.iteration for r in repeats)
    if count < 1 or is_told:
        return ""
    if timeline.run_of(earlier.iteration) is not timeline.run_of(step.iteration):
        return "(This try started afresh from the priors.)"
    before, after = (
        messages.probabilities(timeline.log_beliefs(i, focus)) for i in (since, step.index - 1)
    )
    change = np.abs(after - before)[:, 1:]
    if change.max(initial=0) < _CLEAN:
        return ""
    place, value = np.unravel_index(change.argmax(), change.shape)
    term = timeline.model.term(int(focus[place]), int(value) + 1)
    moved = f"{percent(before[place, value + 1])} to {percent(after[place, value + 1])}"
    return f"(Just before this, {term} went from {moved}.)"


def wrong_turn(failure: FailureAnalysis, frame: Frame, variable: int) -> str:
    assert failure.truth is not None
    model, true = failure.model, failure.truth[variable]
    name, values = model.variable_name(variable), model.value_names(variable)
    missed = "" if frame.decision[variable] else ", and is believed too little"
    return f"This is the first wrong turn: {name} really is {values[true]}{missed}."


def _deciding(timeline: Timeline, frame: Frame, focus: Indices, repeats: Sequence[Repeat]) -> str:
    model, iteration = timeline.model, frame.step.iteration
    has_beliefs = timeline.run_of(iteration).has_beliefs
    left = [*map(model.check_name, np.flatnonzero(frame.unexplained).tolist())]
    result = (
        f"leaves {listing(left, 5)} unexplained" if left else f"explains every {model.check_noun}"
    )
    what = "hard decision" if has_beliefs else "recorded answer"
    sentence = f"The {what} is {operator(model, frame.decision, 8)}, which {result}."
    if repeat := next((r for r in repeats if iteration in r.iterations), None):
        sentence += f" {_repeating(timeline, repeat, iteration)}"
    if left and has_beliefs:
        edges = np.flatnonzero(frame.unexplained[model.edge_check])
        variables = model.edge_variable[edges]
        # Faults that would explain such a check, and are not in the decision.
        beliefs = frame.beliefs[variables] * ANTICOMMUTES[model.edge_pauli[edges]]
        beliefs[frame.decision[variables] > 0] = 0
        if focus.size:
            beliefs[~np.isin(variables, focus)] = 0
        if beliefs.max(initial=0) >= _CLEAN:
            place, value = np.unravel_index(beliefs.argmax(), beliefs.shape)
            suspect = int(variables[place])
            term = f"{model.term(suspect, int(value))}{what_it_is(model, suspect)}"
            sentence += f" The suspect {term} has {percent(beliefs.max())}, which is not enough."
    following = timeline.step(frame.step.index + 1)
    if following.iteration > iteration and not timeline.before(following.iteration):
        sentence += f" The next try has {timeline.run_of(following.iteration).setup.trait}."
    return sentence


def _repeating(timeline: Timeline, repeat: Repeat, iteration: int) -> str:
    first, now = (timeline.trace.snapshots[i - 1].number for i in (repeat.iterations[0], iteration))
    these = f"Iteration {now} repeats" if now == first else f"Iterations {first} to {now} repeat"
    if repeat.period == 1 or now == first:
        return f"{these} the decision of iteration {first - repeat.period}."
    earlier = f"{first - repeat.period} {'and' if repeat.period == 2 else 'to'} {first - 1}"
    return f"{these} the decisions of {earlier}."


def _asking(model: FaultModel, frame: Frame) -> Caption:
    step, count, noun = frame.step, frame.active.size, model.check_noun
    edge = int(frame.active[frame.sent.argmin()])
    variable, check = int(model.edge_variable[edge]), model.check_phrase(model.edge_check[edge])
    name = f"{model.variable_name(variable)}{what_it_is(model, variable)}"
    chance = percent(chance_of_one(frame.to_check[edge]))
    tied = frame.active[np.abs(frame.sent - frame.sent.min()) < _TIED].tolist()
    if step.check is not None:
        highest = f"The likeliest is {name}, at {chance}."
        if len(tied) > 1:
            who = listing(model.variable_name(model.edge_variable[each]) for each in tied)
            highest = f"{who} tie for the likeliest, at {chance}."
        if len(tied) == count > 1:
            highest = f"All say {chance}."
        return Caption(
            f"{capitalised(check)} hears from {counted(count, 'neighbour')} how likely each is to "
            f"flip it. {highest}",
            edge,
        )
    if step.variable is not None:
        highest = f"The highest chance goes to {check}: {chance}."
        if len(tied) > 1:
            highest = f"The highest chance, {chance}, goes to {len(tied)} of them."
        return Caption(
            f"{name} tells {counted(count, noun)} how likely it is to flip each. {highest}", edge
        )
    highest = f"The highest chance is from {name} to {check}: {chance}."
    if len(tied) > 1:
        highest = f"The highest chance, {chance}, is in {len(tied):,} of the messages."
    return Caption(
        f"Every variable tells each of its {noun}s how likely it is to flip it. {highest}", edge
    )


def _answering(timeline: Timeline, frame: Frame, focus: Indices) -> Caption:
    model, step = timeline.model, frame.step
    hearing = model.edge_variable[frame.active]
    hears = np.zeros(model.variables, dtype=np.bool_)
    hears[hearing] = True
    variables = np.sort(focus[hears[focus]]) if hears[focus].any() else np.flatnonzero(hears)
    is_first_step = step.index - 1 == timeline.start_of(step.iteration)
    starts_try = is_first_step and not timeline.before(step.iteration)
    if starts_try:
        logs = timeline.run_of(step.iteration).setup.log_priors[variables]
    else:
        logs = timeline.log_beliefs(step.index - 1, variables)
    before, after = messages.probabilities(logs), frame.beliefs[variables]
    turned = messages.hard_decision(logs, model.binary[variables]) != frame.decision[variables]
    change = np.abs(after - before)[:, 1:]
    place = int((change.max(axis=1) + turned).round(9).argmax())
    variable, value = int(variables[place]), int(change[place].round(9).argmax()) + 1
    if turned[place] and frame.decision[variable]:
        value = int(frame.decision[variable])
    old, new = before[place, value], after[place, value]

    edges = frame.active[hearing == variable]
    earlier = np.zeros(edges.size) if starts_try else timeline.messages(step.index - 1, edges)[1]
    # How far each answer pushed towards that value, against the one that lost or gained from it.
    other = int(np.argmax((before[place] - after[place]) * np.sign(new - old)))
    odd = ANTICOMMUTES[model.edge_pauli[edges]].astype(np.intp)
    push = (
        (earlier - frame.to_variable[edges]) * (odd[:, value] - odd[:, other]) * np.sign(new - old)
    )
    edge, name = int(edges[push.argmax()]), model.variable_name(variable)

    sentence = _cause(timeline, frame, edge, float(earlier[push.argmax()]))
    what = f"being {model.binary_values[1]}" if model.binary[variable] else LETTERS[value]
    moved = f"{'rises' if new > old else 'falls'} from {percent(old)} to {percent(new)}"
    moved = f"stays at {percent(new)}" if percent(old) == percent(new) else moved
    also = f"With {counted(edges.size - 1, 'other answer')}, " if edges.size > 1 else ""
    sentence += f" {also}{name}'s belief in {what} {moved}"
    if turned[place]:
        sentence += f", which turns it to {model.value_names(variable)[frame.decision[variable]]}"
    rest = [model.variable_name(v) for v in variables[turned].tolist() if v != variable]
    if rest:
        sentence += f"; {listing(rest, 3)} {'turns' if len(rest) == 1 else 'turn'} too"
    return Caption(f"{sentence}.", edge)


def _cause(timeline: Timeline, frame: Frame, edge: int, earlier: float) -> str:
    """What a check has heard from its other neighbours, and what its rule makes of that."""
    model, check = timeline.model, int(timeline.model.edge_check[edge])
    others = np.setdiff1d(model.check_edges(check), [edge])
    ratios: Floats = frame.to_check[others]

    def quoted(place: int) -> str:
        name = model.variable_name(model.edge_variable[others[place]])
        return f"{name} ({percent(chance_of_one(ratios[place]))})"

    bit, claims = timeline.trace.syndrome[check], np.flatnonzero(ratios < 0).tolist()
    if not others.size:
        reason = "and has no other neighbour"
    elif claims:
        verb = "seem to flip it" if len(claims) > 1 else "seems to flip it"
        already = " already" if bit and len(claims) == 1 else ""
        who = listing(map(quoted, claims), 3)
        reason = f"{'but' if len(claims) == 1 else 'and'} {who}{already} {verb}"
    elif chance_of_one(ratios.min()) < _CLEAN:
        reason = "and its other neighbours tell it they are clean"
    else:
        reason = (
            f"and no other neighbour is likelier to flip it than {quoted(int(ratios.argmin()))}"
        )
    variable = int(model.edge_variable[edge])
    name = model.variable_name(variable)
    described = f"{name}{what_it_is(model, variable)}"
    told = f"{capitalised(model.check_phrase(check))} {model.readings[bit]} {reason}, so it"
    *drafts, last = horizontal_formula(timeline, frame, edge).equations
    if drafts:
        told += f" would {_finding(name, drafts[0].ratio, '')}. {last.words}, it"
    answer = float(frame.to_variable[edge])
    if (
        timeline.run_of(frame.step.iteration).stray_message(
            "to_variables", frame.step.iteration, edge
        )
        is not None
    ):
        return (
            f"{told} should {_finding(name, last.ratio, '')}. As recorded, it "
            f"{_finding(name, answer, 's')}."
        )
    told += f" {_finding(described, answer, 's')}"
    power = timeline.run_of(frame.step.iteration).setup.weights[edge]
    if power != 1 and abs(answer) >= _SAYS_NOTHING:
        told += " to the power 1/α"
    if earlier * answer < 0 and abs(earlier) >= _SAYS_NOTHING:
        told += f" (before, it {'blamed' if earlier < 0 else 'cleared'} it)"
    elif earlier and times(abs(earlier)) != times(abs(answer)):
        told += f" (before: {times(abs(earlier))})"
    return f"{told}."


def _finding(name: str, answer: float, verb_ending: str) -> str:
    """What an answer says of a variable, such as "blames E1, multiplying its odds by 37"."""
    if abs(answer) < _SAYS_NOTHING:
        return f"can say nothing of {name}" if verb_ending else f"say nothing of {name}"
    verb, effect = ("blame", "multiplying") if answer < 0 else ("clear", "dividing")
    return f"{verb}{verb_ending} {name}, {effect} its odds by {times(abs(answer))}"
