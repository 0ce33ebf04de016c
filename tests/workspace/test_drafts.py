from dataclasses import replace

import pytest

from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.models.faults import Faults
from dsbp_gui.workspace import drafting, edits
from dsbp_gui.workspace.merging import merged
from dsbp_gui.workspace.own_models import with_model_renamed, without_open_model
from dsbp_gui.workspace.state import Workspace

STEANE, SHOR = catalogue_model("steane"), catalogue_model("shor")
START = Workspace(model=STEANE)


def mistyped(work, rows="XXXX\nZZZI"):
    matrix = drafting.read_draft(rows).matrix
    assert isinstance(matrix, CheckMatrix)
    return drafting.with_mistyped(work, matrix, "typo")


def drafts(work):
    """By the name of a code that can be chosen, as choosing it shows them."""
    shown = {m.name: edits.with_code(work, m).draft for m in (*work.own_models, STEANE, SHOR)}
    assert sum(text is not None for text in shown.values()) == len(work.drafts)
    return {name: text for name, text in shown.items() if text is not None}


@pytest.mark.parametrize(
    "leave",
    [
        lambda work: edits.with_code(work, SHOR),
        lambda work: edits.with_code(work, STEANE),
        lambda work: edits.with_code(edits.with_cycles(work, 2), SHOR),
        lambda work: edits.with_cycles(work, 3),
        lambda work: edits.with_case(work, SHOR, Faults(), work.settings),
        lambda work: drafting.with_redesign(work, SHOR.code.renamed("protected")),
    ],
)
def test_a_draft_waits_with_its_code(leave):
    assert drafts(leave(drafting.with_text(START, "XQ"))) == {"steane": "XQ"}


def test_a_draft_follows_a_renamed_code_and_goes_with_a_removed_one():
    work = with_model_renamed(mistyped(drafting.with_text(START, "XQ")), "mine")
    assert drafts(work) == {"steane": "XQ", "mine": "XXXX\nZZZI"}
    work, gone = without_open_model(work)
    assert (drafts(work), gone) == ({"steane": "XQ"}, "mine and its draft")


def test_a_corrected_draft_is_a_draft_no_more():
    assert drafts(drafting.with_text(drafting.with_text(START, "XQ"), "XX")) == {}
    assert drafts(drafting.with_text(mistyped(START), "XXXX\nZZZZ")) == {}


def test_opening_a_mistyped_file_again_spares_the_changed_draft():
    work = mistyped(mistyped(START))
    assert drafts(work) == {"typo (edited)": "XXXX\nZZZI"}
    work = mistyped(drafting.with_text(work, "XXXX\nZZZ?"))
    assert drafts(work) == {"typo (edited)": "XXXX\nZZZ?", "typo (edited) (2)": "XXXX\nZZZI"}


def test_typing_a_code_that_has_a_draft_spares_that_draft():
    work = drafting.with_text(drafting.with_text(START, "XX"), "XX?")
    work = drafting.with_text(drafting.with_text(edits.with_code(work, STEANE), "XX"), "XXX")
    assert drafts(work) == {"code (edited)": "XX?"}


def test_a_file_with_thousands_of_clashes_has_a_code_of_its_own_too():
    rows = "\n".join(["XI"] * 70 + ["ZI"] * 70)
    work = mistyped(drafting.with_text(START, "XQ"), rows)
    assert drafts(work) == {"steane": "XQ", "typo (edited)": rows}


def test_a_draft_survives_merges_in_both_directions():
    first = drafting.with_text(START, "XQ")
    second = merged(START, edits.with_faults(START, STEANE.parse("X1")), first)
    third = merged(first, edits.with_experiment(first, axis="decay"), second)
    assert drafts(second) == drafts(third) == {"steane": "XQ"}
    assert (third.faults, third.experiment.axis) == (STEANE.parse("X1"), "decay")


@pytest.mark.parametrize("base", [START, mistyped(START)])
def test_two_drafts_of_one_code_are_both_kept(base):
    both = merged(base, drafting.with_text(base, "ours"), drafting.with_text(base, "theirs"))
    assert drafts(both) == {base.model.name: "ours", f"{base.model.name} (2)": "theirs"}


def test_what_we_discarded_returns_only_if_the_other_writer_went_on_with_it():
    base = mistyped(START)
    for ours in (replace(base, draft=None), without_open_model(base)[0]):
        assert drafts(merged(base, ours, base)) == {}
        assert drafts(merged(base, ours, drafting.with_text(base, "X?"))) == {"typo (edited)": "X?"}
