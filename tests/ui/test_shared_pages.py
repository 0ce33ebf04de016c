"""A page gives its shot back, and nothing else of its owner's."""

import base64
import gzip
import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QUrl

from dsbp_gui import load_model
from dsbp_gui.errors import InputError
from dsbp_gui.workspace.opening import open_workspace
from dsbp_gui.workspace.shared_pages import is_page, open_page

FIXTURE = Path(__file__).parent.parent / "data" / "page-v1.html"
SHOT = re.compile(r'(?<=id="dsbp-shot">)[^<]*')


def test_export_and_drop(user, pick, tmp_path):
    user.set_up("steane", "X1 Z2", "0.02")
    user.press("Home", "Right", "Right")
    secret = load_model([[1, 1, 0], [0, 1, 1]]).renamed("unpublished")
    user.window.session.update(replace(user.work, own_models=(secret,), draft="XXZ"))
    exported, path = user.work, pick(tmp_path / "shot.html")
    user.menu("Decoding as a web page…")
    user.return_to_window()
    page = path.read_text("utf-8")
    carried = json.loads(gzip.decompress(base64.b64decode(SHOT.search(page)[0])))
    assert [code["name"] for code in carried["codes"]] == ["steane"]
    assert (carried["draft"], carried["experiment"]["curves"]) == (None, [])

    user.type("Error", "Y5")
    user.window.files.may_discard = lambda: True
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(path)])
    user.window.files.open_data(dropped)
    user.settle()
    assert (user.work.decoding_inputs, user.work.step) == (exported.decoding_inputs, 2)
    workspace = pick(tmp_path / "mine.dsbp")
    user.press("Ctrl+S")
    assert open_workspace(workspace).faults == exported.faults
    assert path.read_text("utf-8") == page


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("a.html", str.encode),
        ("A.HTM", lambda text: text.replace("\n", "\r\n").encode("utf-16")),
        ("attachment.txt", lambda text: text.encode("utf-8-sig")),
        ("saved.html", lambda text: text.replace('id="dsbp-shot">', "ID=dsbp-shot>\n").encode()),
    ],
)
def test_a_released_page_opens_however_it_was_passed_on(tmp_path, name, change):
    (path := tmp_path / name).write_bytes(change(FIXTURE.read_text("utf-8")))
    assert is_page(path)
    work = open_page(path)
    assert (work.model.name, work.model.describe(work.faults)) == ("five-qubit-ds", "X2")
    assert work.settings.eps_s == 0.01


def with_shot(content):
    return lambda text: SHOT.sub(base64.b64encode(gzip.compress(content)).decode(), text)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda _: "<!DOCTYPE html><p>XZZXI", "dsbp-gui did not export"),
        (lambda text: text[:900], "cut short"),
        (lambda text: text[: SHOT.search(text).start() + 90], "cut short"),
        (lambda text: SHOT.sub("", text), "damaged"),
        (
            lambda text: SHOT.sub(lambda shot: shot[0][:99] + shot[0][99:].swapcase(), text),
            "damaged",
        ),
        (with_shot(b"[]"), "not a dsbp-gui workspace"),
        (with_shot(b'{"format": "dsbp-gui workspace", "version": 99}'), "newer dsbp-gui"),
    ],
)
def test_a_foreign_or_damaged_page_is_named(tmp_path, damage, words):
    (path := tmp_path / "a.html").write_text(damage(FIXTURE.read_text("utf-8")), "utf-8")
    assert is_page(path)
    with pytest.raises(InputError, match=rf"a\.html.*{words}"):
        open_page(path)
