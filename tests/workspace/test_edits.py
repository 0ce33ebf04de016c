import itertools
import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from dsbp_gui import DecoderSettings
from dsbp_gui.errors import InputError
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.simulation.counts import Counts, Tally
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.workspace import drafting, edits
from dsbp_gui.workspace.merging import merged
from dsbp_gui.workspace.own_models import with_model_renamed, with_own_model, without_open_model
from dsbp_gui.workspace.state import Workspace, first_workspace
from tests.support import errors_of, model_of

STEANE, SHOR = catalogue_model("steane"), catalogue_model("shor")


def names(work):
    return [code.name for code in work.own_models]


def counts(shots):
    return Counts(Tally(shots))


def test_no_code_displaces_another_of_its_name_however_many_there_are():
    work = first_workspace()
    for size in range(2, 12):
        work = with_own_model(work, model_of("Z" * size))
    work = with_own_model(with_own_model(work, model_of("ZZ")), SHOR.renamed("steane"))
    assert names(work) == ["steane (2)", *(f"test ({n})" for n in range(10, 1, -1)), "test"]


def test_a_run_of_edits_makes_one_code_and_spares_the_earlier_ones():
    work = with_own_model(Workspace(model=STEANE), model_of("ZZI IZZ"))
    for text in ("ZZI", "ZZZ", "XXX"):
        work = drafting.with_text(work, text)
    assert names(work) == ["test (edited)", "test"]
    work = drafting.with_text(edits.with_model(work, work.own_models[1]), "YYY")
    work = drafting.with_text(edits.with_curves(work, 0, Curve(model=work.model)), "YYI")
    work = drafting.with_text(work, "YII")
    assert [code.code.rows for code in work.own_models] == [
        ["YII"],
        ["YYY"],
        ["XXX"],
        ["ZZI", "IZZ"],
    ]
    assert len(set(names(work))) == 4


def test_renaming_and_removing_reach_the_curves():
    work = with_model_renamed(with_own_model(first_workspace(), model_of("ZZ")), " my\ncode ")
    assert (names(work), work.experiment.curves[0].title[:8]) == (["my code"], "my code,")
    for name in ("steane", ""):
        with pytest.raises(InputError, match=r"already called|1 to 100"):
            with_model_renamed(work, name)
    work, words = without_open_model(work)
    assert (names(work), work.experiment.curves, words) == ([], (), "my code and its 1 curve")
    with pytest.raises(InputError, match="catalogue"):
        without_open_model(work)


@pytest.mark.parametrize("weight", [None, 2])
def test_random_errors_follow_single_priors(weight):
    settings = DecoderSettings(
        eps_d=0.1,
        bias=(1, 0, 0),
        qubit_priors={0: (2, 0, 1, 1), 1: (1, 0, 0, 0)},
        flip_priors={1: 0.3},
    )
    work, rng = (
        Workspace(model=catalogue_model("example"), settings=settings),
        np.random.default_rng(0),
    )
    choices = [{"": 0.5, "Y1": 0.25, "Z1": 0.25}, {"": 0.9, "X3": 0.1}, {"": 0.7, "e2": 0.3}]
    chances = {
        " ".join(filter(None, terms)): math.prod(map(dict.get, choices, terms))
        for terms in itertools.product(*choices)
        if any(terms) and weight in (None, 3 - terms.count(""))
    }
    seen = Counter(errors_of(edits.with_random_faults(work, weight, rng)) for _ in range(4000))
    assert {key: n / 4000 for key, n in seen.items()} == pytest.approx(
        {key: chance / sum(chances.values()) for key, chance in chances.items()}, abs=0.025
    )
    with pytest.raises(InputError, match="from 1 to 3"):
        edits.with_random_faults(work, 4, rng)


def test_a_merge_keeps_what_either_added_and_not_what_we_removed():
    kept, removed, our, their = (Curve(model=STEANE, rounds=r) for r in (1, 3, 5, 7))
    base = Workspace(
        model=STEANE,
        own_models=(SHOR.renamed("old"),),
        experiment=Experiment(curves=(kept, removed), eps_values=(0.1,)),
        results={"a": counts(1), "b": counts(1), "forgotten": counts(1)},
    )
    ours = replace(
        edits.with_experiment(base, curves=(kept, our)),
        own_models=(),
        results={"a": counts(5), "b": counts(2)},
    )
    theirs = replace(
        edits.with_experiment(base, curves=(kept, removed, their), eps_values=(0.1, 0.2), seed=3),
        model=SHOR.renamed("new"),
        results={**base.results, "a": counts(3), "b": counts(4), "c": counts(1)},
    )
    both = merged(base, ours, theirs)
    assert both.experiment == Experiment(curves=(kept, our, their), eps_values=(0.1, 0.2), seed=3)
    assert (names(both), both.model.name) == (["new"], "new")
    assert both.results == {"a": counts(5), "b": counts(4), "c": counts(1)}
    assert merged(base, edits.with_settings(ours, osd=True), theirs).settings.osd
