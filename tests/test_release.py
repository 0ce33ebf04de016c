"""What the releases gave. Each tests/data/release-*.json was recorded by running that release."""

import inspect
import json
import shlex

import pytest

import dsbp_gui
from dsbp_gui.cli.main import main
from dsbp_gui.workspace.opening import open_workspace
from tests.support import DATA

RECORDED = json.loads((DATA / "release-0.1.json").read_text())
LATEST = json.loads((DATA / "release-b80f6b5.json").read_text("utf-8"))


@pytest.mark.parametrize("case", RECORDED + LATEST["simulations"], ids=lambda case: case["command"])
def test_keys_and_seeded_counts_are_those_of_the_release(tmp_path, capsys, case):
    main([*case["command"].split(), "--json", "--workspace", str(tmp_path / "a.dsbp")])
    points = json.loads(capsys.readouterr().out)["points"]
    tasks = open_workspace(tmp_path / "a.dsbp").experiment.tasks
    assert [[task.key, task.strong_id] for task in tasks] == case["keys"]
    assert [[point["shots"], point["errors"]] for point in points] == case["counts"]
    assert [point["rate"] for point in points] == pytest.approx(case["rates"], rel=1e-12)


def assert_holds(found, released):
    """A record may gain keys, but those that it had keep their values."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert_holds(found[key], value)
    else:
        assert found == (pytest.approx(released) if isinstance(released, float) else released)


@pytest.mark.parametrize("case", LATEST["commands"], ids=lambda case: case["command"])
def test_commands_print_what_the_release_printed(capsys, case):
    assert main([*shlex.split(case["command"]), "--json"]) == 0
    assert_holds(json.loads(capsys.readouterr().out), case["json"])


@pytest.mark.parametrize("command", LATEST["flags"])
def test_every_released_flag_is_still_offered(capsys, command):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(LATEST["flags"][command]) <= set(capsys.readouterr().out.split())


def test_every_released_member_and_argument_is_still_there():
    code, settings = dsbp_gui.load_code("steane"), dsbp_gui.DecoderSettings()
    things = {
        "Code": code,
        "FaultModel": dsbp_gui.FaultModel.build({"a": 0.1}, {"c": ["a"]}),
        "DecoderSettings": settings,
        "Decoding": dsbp_gui.decode(code, "000000", settings),
        "BatchDecoding": dsbp_gui.decode_batch(code, [[0] * 6], settings),
        "circuit": dsbp_gui.load_model("repetition-circuit-3"),
        "classical": dsbp_gui.load_model("hamming"),
    }
    for name, members in LATEST["members"].items():
        assert set(members) <= set(dir(things[name])), name
    for name, arguments in LATEST["arguments"].items():
        present = inspect.signature(getattr(dsbp_gui, name)).parameters
        assert [each for each in present if each in arguments] == arguments, name


@pytest.mark.parametrize("name", dsbp_gui.__all__)
def test_each_public_name_documents_its_arguments_and_has_an_example(name):
    thing = getattr(dsbp_gui, name)
    assert ">>>" in thing.__doc__
    documented = {"Code": None, "FaultModel": dsbp_gui.FaultModel.build}.get(name, thing)
    if documented:
        words = [f"{argument}:" for argument in inspect.signature(documented).parameters]
        words += ["Raises:", *["Returns:"] * inspect.isfunction(documented)]
        assert [word for word in words if word not in documented.__doc__] == []
