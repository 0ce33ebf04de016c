import random
from dataclasses import replace

import pytest

from dsbp_gui.simulation.counts import Counts, Tally
from dsbp_gui.workspace.history import History
from dsbp_gui.workspace.state import first_workspace

FIRST = first_workspace()


def numbered(number):
    return replace(FIRST, draft=str(number))


def after(*labels):
    history = History(numbered(0))
    for number, label in enumerate(labels, 1):
        history.push(label, numbered(number))
    return history


def state(history):
    return history.undo_label, int(history.present.draft), history.redo_label


def test_undo_and_redo_walk_the_edits_and_stop_at_each_end():
    history, seen = after("a", "b"), []
    for move in [history.undo] * 3 + [history.redo] * 3:
        move()
        seen.append(state(history))
    start, middle, end = (None, 0, "a"), ("a", 1, "b"), ("b", 2, None)
    assert seen == [middle, start, start, middle, end, end]


@pytest.mark.parametrize("merge", [False, True])
def test_a_new_edit_leaves_nothing_to_redo(merge):
    history = after("a", "b")
    history.undo()
    history.push("a", numbered(7), merge=merge)
    history.redo()
    assert state(history) == ("a", 7, None)
    history.undo()
    assert state(history) == ("a", 1, "a")


def test_looking_at_the_work_is_no_edit():
    history = after("a", "b")
    history.undo()
    history.push("look", replace(history.present, step=3))
    assert (state(history), history.present.step) == (("a", 1, "b"), 3)


def test_a_run_of_typing_is_undone_as_one():
    history = after("a")
    for number in (2, 3, 4):
        history.push("type", numbered(number), merge=True)
    history.undo()
    assert state(history) == ("a", 1, "type")
    history.redo()
    assert state(history) == ("type", 4, None)


def test_a_retracted_edit_cannot_be_redone():
    history = after("a", "b")
    history.retract()
    assert state(history) == ("a", 1, None)


def test_counts_outlive_undo_but_forgetting_them_is_undone():
    history, counts = after("a"), {"task": Counts(Tally(5, 0, {}))}
    history.present = replace(history.present, results=counts)
    history.undo()
    assert history.present.results == counts
    history.push("forget", replace(history.present, results={}))
    history.undo()
    assert history.present.results == counts
    history.redo()
    assert history.present.results == {}


def test_any_sequence_agrees_with_a_list_and_a_place_in_it():
    rng, history, states, place = random.Random(0), after(), [0], 0
    for number in range(1, 500):
        match rng.choice(["edit", "undo", "redo"]):
            case "edit":
                history.push("edit", numbered(number))
                states, place = [*states[: place + 1], number], place + 1
            case "undo":
                history.undo()
                place = max(place - 1, 0)
            case "redo":
                history.redo()
                place = min(place + 1, len(states) - 1)
        can_undo, can_redo = history.undo_label is not None, history.redo_label is not None
        assert int(history.present.draft) == states[place]
        assert (can_undo, can_redo) == (place > 0, place < len(states) - 1)
