import itertools
import json
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dsbp_gui import DecoderSettings
from dsbp_gui.codes import limits
from dsbp_gui.errors import InputError
from dsbp_gui.formats import content, interpretation, sparse_paulis
from dsbp_gui.formats.opening import open_files
from dsbp_gui.formats.saving import FORMATS, save_matrix
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.models.cycles import in_cycles
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.one_shot import as_model
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.simulation.runner import Run
from dsbp_gui.workspace import saving
from dsbp_gui.workspace.edits import with_cycles
from dsbp_gui.workspace.event_files import EventFiles
from dsbp_gui.workspace.lessons import open_lesson
from dsbp_gui.workspace.opening import open_workspace
from dsbp_gui.workspace.saving import save_workspace
from dsbp_gui.workspace.state import END, Workspace
from tests.support import DATA, model_of

VERSION_1 = DATA / "workspace-v1.dsbp"


def full_workspace():
    model = catalogue_model("surface-3")
    decoder = DecoderSettings(
        schedule="serial-variable", alpha="adaptive", osd=True, bias=(1, 0, 4)
    )
    curves = (
        Curve(model=model, decoder=decoder, eps_s_multiple=2.0, rounds=3, label="ε [\n1, 2]"),
        Curve(model=model_of("XXI III ZZI"), kind="bounded-distance", gammas=(0.5,), visible=False),
    )
    experiment = Experiment(
        curves=curves, eps_values=(0.001, 0.2), seed=7, axis="decay", round_ns=500.0
    )
    return Workspace(
        model=model,
        draft="XI\nZI",
        faults=model.parse("X1 Y5 e2"),
        settings=replace(decoder, eps_s=0.02, qubit_priors={2: (1, 1, 1, 1)}, flip_priors={0: 0.5}),
        comparison=DecoderSettings(schedule="parallel"),
        past_convergence=True,
        layout="columns",
        positions=tuple((node / 2, -1.0 * node) for node in range(25)),
        step=5,
        experiment=experiment,
        results=Run(experiment.tasks, experiment.goal).wait().counts,
    )


@pytest.mark.parametrize(
    "changes", [{}, {"faults": Faults(), "measured": (0, 3), "comparison": "bp4"}]
)
def test_a_round_trip_is_exact(tmp_path, changes):
    workspace = replace(full_workspace(), **changes)
    save_workspace(workspace, tmp_path / "a.dsbp")
    opened = open_workspace(tmp_path / "a.dsbp")
    assert opened == workspace
    assert (opened.model.name, opened.model.code.geometry) == (
        "surface-3",
        workspace.model.code.geometry,
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_version_1_opens_whole(tmp_path, encoding):
    (tmp_path / "a.dsbp").write_text(VERSION_1.read_text(), encoding)
    opened = open_workspace(tmp_path / "a.dsbp")
    assert opened == replace(full_workspace(), results=opened.results)
    stored = json.loads(VERSION_1.read_text())["experiment"]["curves"][0]["points"]
    stratified, direct = opened.experiment.points(0, opened.results)
    assert direct.estimate.rate == stored[1]["direct"]["errors"] / stored[1]["direct"]["shots"]
    assert list(map(opened.model.describe, stratified.counts.failures)) == stored[0]["failures"]


def test_a_version_1_file_that_stood_on_osd_still_shows_its_answer(tmp_path):
    document = json.loads(VERSION_1.read_text()) | {"faults": "X1 X2 Z7", "comparison": None}
    document["settings"] |= {"alpha": 1.0, "schedule": "parallel", "max_iterations": 1}
    steps = []
    for step in (3, 4):  # the hard decision, and OSD
        (tmp_path / "a.dsbp").write_text(json.dumps(document | {"step": step}))
        steps.append(open_workspace(tmp_path / "a.dsbp").step)
    assert steps == [3, END]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 4}, "newer"),
        ({"format": "other"}, "not a dsbp-gui workspace"),
        ({"faults": "X99"}, "1 to 9"),
        ({"positions": [[0, 0]]}, "25 points"),
        ({"step": "x"}, "damaged at step"),
        ({"comparison": "guess"}, "Unknown comparison"),
    ],
)
def test_a_bad_file_is_explained(tmp_path, changes, message):
    (tmp_path / "a.dsbp").write_text(json.dumps(json.loads(VERSION_1.read_text()) | changes))
    with pytest.raises(InputError, match=message):
        open_workspace(tmp_path / "a.dsbp")


@settings(max_examples=500)
@given(
    st.randoms(),
    st.sampled_from([None, -1, 0, 3, 10**30, 1e308, 0.5, "", "X1", [], {}, [[]], True]),
)
def test_any_wrong_value_opens_sound_or_is_refused(tmp_path_factory, rng, value):
    document = holder = json.loads(VERSION_1.read_text())
    while True:
        key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if not (holder[key] and isinstance(holder[key], dict | list)) or rng.random() < 0.1:
            break
        holder = holder[key]
    holder[key] = value
    path = tmp_path_factory.getbasetemp() / "damaged.dsbp"
    path.write_text(json.dumps(document))
    try:
        opened = open_workspace(path)
    except InputError:
        return
    assert opened.syndrome.size == opened.model.code.m
    assert all(
        0 <= point.estimate.rate <= 1 for point in opened.experiment.points(0, opened.results)
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[[step]]\nsay = "{nonsense}"', "step 1 say.*nonsense"),
        ('[[step]]\nsay = "a"\n[[step]]\nsay = "b"\nsetup = { error = "X9" }', "step 2: X9"),
        ('[[step]]\nsay = "a"\nwiat = {}', "step 1 wiat"),
        ("[[step]\n", "line 3"),
    ],
)
def test_a_mistake_in_a_lesson_is_placed(tmp_path, text, message):
    (tmp_path / "a.toml").write_text(f'version = 1\ntitle = "T"\n{text}')
    with pytest.raises(InputError, match=message):
        open_lesson(tmp_path / "a.toml")


def version_2_workspace():
    work = full_workspace()
    elsewhere = replace(work.experiment, seed=8)
    in_time = Curve(model=in_cycles(catalogue_model("steane"), 2), kind="optimal")
    work = with_cycles(work, 2)
    return replace(
        work,
        faults=work.model.parse("X1@3 e2@2"),
        experiment=replace(
            work.experiment, curves=(*work.experiment.curves, in_time), per_cycle=True
        ),
        grain="iteration",
        view="focus",
        revealed=frozenset({0, 40}),
        own_models=(
            catalogue_model("surface-11"),
            *work.own_models,
            catalogue_model("shor").renamed("mine"),
        ),
        results={**work.results, **Run(elsewhere.tasks, elsewhere.goal).wait().counts},
    )


def test_unused_codes_and_the_counts_of_other_settings_are_saved(tmp_path):
    work = version_2_workspace()
    save_workspace(work, tmp_path / "a.dsbp")
    opened = open_workspace(tmp_path / "a.dsbp")
    assert (opened, len(opened.results)) == (work, 4)
    assert [model.name for model in opened.own_models] == ["surface-11", "test", "mine"]


def test_version_2_opens_whole():
    opened = open_workspace(DATA / "workspace-v2.dsbp")
    assert opened == replace(version_2_workspace(), results=opened.results)
    assert [model.name for model in opened.own_models] == ["surface-11", "test", "mine"]
    assert sorted(opened.results) == sorted(version_2_workspace().results)


def test_a_code_with_as_many_qubits_as_the_limit_opens_again(tmp_path):
    model = catalogue_model("toric-100")
    save_workspace(Workspace(model=model), tmp_path / "a.dsbp")
    assert (model.code.n, open_workspace(tmp_path / "a.dsbp").model) == (20_000, model)


@pytest.mark.parametrize("suffix", [".dsbp", *FORMATS])
@pytest.mark.parametrize("rows", ["YYYYYY XXXXXX", "YYYYYI IIIIII XXXXII"])
def test_whatever_is_saved_at_the_limits_opens(tmp_path, monkeypatch, suffix, rows):
    model = model_of(rows)
    sizes = {
        "MAX_QUBITS": model.code.n,
        "MAX_CHECKS": max(model.code.m, 2 * model.code.n),
        "MAX_EDGES": model.code.edges,
    }
    for module, name in itertools.product((limits, content, interpretation, sparse_paulis), sizes):
        monkeypatch.setattr(module, name, sizes[name], raising=False)
    path = tmp_path / f"a{suffix}"
    if suffix == ".dsbp":
        save_workspace(Workspace(model=model), path)
        assert open_workspace(path).model == model
    else:
        save_matrix(model.code, path)
        assert open_files([path])[0].model == model


def test_text_that_is_not_unicode_does_not_spoil_the_file(tmp_path):
    model = model_of("XX ZZ").renamed("caf\udce9")
    experiment = Experiment(curves=(Curve(model=model, label="\ud83d\x00"),))
    save_workspace(
        Workspace(model=model, draft="\udc80", experiment=experiment), tmp_path / "a.dsbp"
    )
    assert open_workspace(tmp_path / "a.dsbp").model.name == "caf?"


def test_what_could_not_be_opened_is_not_saved(tmp_path, monkeypatch):
    monkeypatch.setattr(saving, "MAX_BYTES", 500)
    with pytest.raises(InputError, match="too large to open again"):
        save_workspace(Workspace(model=catalogue_model("bb72")), tmp_path / "a.dsbp")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"positions": ((float("inf"), 0.0),) * 3}, "positions.0.0"),
        ({"positions": ((0.0, 0.0),)}, "5 points"),
        ({"revealed": frozenset({99})}, "revealed"),
        ({"settings": DecoderSettings(qubit_priors={7: (1, 1, 1, 1)})}, "8"),
    ],
)
def test_a_file_that_would_not_open_never_replaces_one_that_does(tmp_path, changes, place):
    work, path = Workspace(model=model_of("XXX")), tmp_path / "a.dsbp"
    save_workspace(work, path)
    with pytest.raises(InputError, match=f"would not open again.*{place}"):
        save_workspace(replace(work, **changes), path)
    assert open_workspace(path) == work


def test_each_model_is_tried_even_if_an_equal_one_was_saved_before(tmp_path):
    model = catalogue_model("surface-3").renamed("mine")
    save_workspace(Workspace(model=model), tmp_path / "a.dsbp")
    short = replace(model.code.geometry, checks=model.code.geometry.checks[1:])
    with pytest.raises(InputError, match="place every qubit and every check"):
        save_workspace(
            Workspace(model=as_model(replace(model.code, geometry=short))), tmp_path / "a.dsbp"
        )


def version_3_workspace(folder):
    mine = model_of("XXXX ZZZZ").renamed("mine")
    shots = folder / "shots"
    files = EventFiles(mine.fingerprint, shots / "e.b8", shots / "o.01", shots / "p.01", "ab", "2")
    return Workspace(
        model=catalogue_model("steane"),
        own_models=(mine,),
        draft="XQ",
        other_drafts={mine.identity: "XXXX\nZZZI", catalogue_model("shor").identity: ""},
        event_files=(files,),
    )


def test_version_3_opens_whole(tmp_path):
    expected = version_3_workspace(tmp_path)
    (files,) = expected.event_files
    files.events.parent.mkdir()
    for path in (files.events, files.observables, files.predictions):
        path.touch()
    (tmp_path / "a.dsbp").write_bytes((DATA / "workspace-v3.dsbp").read_bytes())
    assert open_workspace(tmp_path / "a.dsbp") == expected


def test_a_lesson_of_each_version_opens():
    assert open_lesson(DATA / "lesson-v1.toml").step[1].predict.then.schedule == "parallel"
    assert open_lesson(DATA / "lesson-v2.toml").step[1].setup.cycles == 3


def test_a_saved_circuit_and_classical_code_of_version_2_open():
    work = open_workspace(DATA / "workspace-v2-circuit.dsbp")
    circuit, classical = work.own_models
    assert (work.model.name, work.model.scale, work.settings.scaling) == ("memory", 0.5, 0.625)
    assert (work.measured, work.observed.flipped) == ((1,), (0,))
    assert (circuit.variables, circuit.checks, circuit.node_note(5)) == (
        21,
        8,
        "error(0.00961) D1 L0",
    )
    assert "X_ERROR" in circuit.origins(5)[0]
    assert (classical.rows, work.experiment.scales) == (["110", "011"], (0.25, 1.0))
