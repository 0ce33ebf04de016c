"""An option is declared once, and no part passes over what it does not know."""

import re
import shutil
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest

import dsbp_gui
from dsbp_gui import DecoderSettings, decode, decode_batch, load_code
from dsbp_gui.decoding.schedules import message_order
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.simulation.noise import Channel
from dsbp_gui.simulation.tasks import Task
from tests.decoding.variants import VARIANTS

OTHER_PRIORS = {
    "eps_d": 0.02,
    "eps_s": 0.02,
    "qubit_priors": {0: (1, 1, 1, 1)},
    "flip_priors": {0: 0.5},
}
# Those of the curve in the saved file, as the release computed them.
RELEASED_KEYS = ["31c8706f29827987c5964b7a-stratified-7", "45358ab00427e13886b9429a-direct-7"]
NEW_OPTION = """
    novelty: float = _option(
        0.0, title="Novelty", tip="No decoder has it.", words=", novelty {}", read=number
    )
"""
USES_OF_IT = """
import argparse, sys
from pathlib import Path
from PySide6.QtWidgets import QApplication, QLineEdit
from dsbp_gui.cli import main, options
from dsbp_gui.simulation.export import results_csv
from dsbp_gui.ui.widgets import Complaint, boxed
from dsbp_gui.ui.widgets.forms import DecoderControls
from dsbp_gui.workspace.lessons import Setup
from dsbp_gui.workspace.opening import open_workspace

options.add_decoder(parser := argparse.ArgumentParser())
settings = options.settings_from(parser.parse_args(["--novelty", "0.5"]))
old = open_workspace(Path(sys.argv[1]))
print(old.settings.novelty, Setup(novelty=0.25).applied(old).settings.novelty, *old.results)

from dataclasses import replace
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.saving import save_workspace
curve = old.experiment.curves[0]
work = edits.with_curves(old, 0, replace(curve, decoder=replace(curve.decoder, novelty=0.5)))
save_workspace(work, Path("new.dsbp"))
new = open_workspace(Path("new.dsbp")).experiment
print(new.curves[0].title, new.tasks[0].key in old.results, "novelty" in results_csv(new, {}))

import dsbp_gui
try:
    dsbp_gui.decode_batch(dsbp_gui.load_code("example"), [[0, 1]], settings)
except ValueError as refusal:
    print(refusal)

application = QApplication([])
(controls := DecoderControls(Complaint(), print)).show(settings, old.model)
form = boxed(controls.more)
print([f.text() for f in form.findChildren(QLineEdit) if f.accessibleName() == "Novelty"])
"""


def test_every_field_and_every_value_changes_the_key():
    changes = [{}, *VARIANTS, *({name: value} for name, value in OTHER_PRIORS.items())]
    assert {name for each in changes for name in each} == {f.name for f in fields(DecoderSettings)}
    model = catalogue_model("steane")
    tasks = [Task(model, Channel(0.01), DecoderSettings(**each), "direct", 0) for each in changes]
    assert len({task.key for task in tasks}) == len(changes)


def test_one_declaration_reaches_keys_files_flags_forms_and_names(tmp_path):
    package = Path(dsbp_gui.__file__).parent
    shutil.copytree(package, tmp_path / "dsbp_gui", ignore=shutil.ignore_patterns("__pycache__"))
    settings = tmp_path / "dsbp_gui" / "decoding" / "settings.py"
    anchor = "    qubit_priors: tuple["
    settings.write_text(settings.read_text("utf-8").replace(anchor, NEW_OPTION + anchor), "utf-8")
    saved = package.parent / "tests" / "data" / "workspace-v1.dsbp"
    command = [sys.executable, "-X", "utf8", "-c", USES_OF_IT, saved]
    lines = subprocess.check_output(command, cwd=tmp_path, encoding="utf-8").splitlines()
    assert lines[0].split() == ["0.0", "0.25", *RELEASED_KEYS]
    assert re.fullmatch(r".* False True", lines[-3])
    assert "cannot do novelty = 0.5" in lines[-2]
    assert lines[-1] == "['0.5']"


def test_a_schedule_that_a_part_does_not_handle_is_an_error():
    settings, code = DecoderSettings(), load_code("example")
    object.__setattr__(settings, "schedule", "layered")
    with pytest.raises(NotImplementedError, match=r"trace does not handle .* 'layered'"):
        decode(code, [0, 1], settings)
    with pytest.raises(NotImplementedError, match=r"timeline does not handle .* 'layered'"):
        message_order(catalogue_model("example"), "layered")
    with pytest.raises(ValueError, match="cannot do schedule = layered"):
        decode_batch(code, [[0, 1]], settings)
