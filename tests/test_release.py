"""What the first release gave. tests/data/release-0.1.json was recorded by running it."""

import inspect
import json

import pytest

import dsbp_gui
from dsbp_gui.cli.main import main
from dsbp_gui.workspace.opening import open_workspace
from tests.support import DATA

RECORDED = json.loads((DATA / "release-0.1.json").read_text())


@pytest.mark.parametrize("case", RECORDED, ids=lambda case: case["command"])
def test_keys_and_seeded_counts_are_those_of_the_release(tmp_path, capsys, case):
    main([*case["command"].split(), "--json", "--workspace", str(tmp_path / "a.dsbp")])
    points = json.loads(capsys.readouterr().out)["points"]
    tasks = open_workspace(tmp_path / "a.dsbp").experiment.tasks
    assert [[task.key, task.strong_id] for task in tasks] == case["keys"]
    assert [[point["shots"], point["errors"]] for point in points] == case["counts"]
    assert [point["rate"] for point in points] == pytest.approx(case["rates"], rel=1e-12)


@pytest.mark.parametrize("name", dsbp_gui.__all__)
def test_each_public_name_documents_its_arguments_and_has_an_example(name):
    thing = getattr(dsbp_gui, name)
    assert ">>>" in thing.__doc__
    documented = {"Code": None, "FaultModel": dsbp_gui.FaultModel.build}.get(name, thing)
    if documented:
        words = [f"{argument}:" for argument in inspect.signature(documented).parameters]
        words += ["Raises:", *["Returns:"] * inspect.isfunction(documented)]
        assert [word for word in words if word not in documented.__doc__] == []
