import doctest
import re
import shlex
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from dsbp_gui.cli.main import main
from dsbp_gui.workspace.lessons import open_lesson
from dsbp_gui.workspace.observations import OBSERVATIONS

ROOT = Path(__file__).parent.parent


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def test_python_examples():
    failed, attempted = doctest.testfile(str(ROOT / "docs" / "api.md"), False, encoding="utf-8")
    assert (failed, attempted > 0) == (0, True)


def test_command_examples(tmp_path, monkeypatch, qapp):
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"(?m)^\$ dsbp (.*)", page("api.md"))
    assert [main(shlex.split(command)) for command in commands] == [0] * len(commands)
    assert len(commands) > 15


def test_the_lesson_page_is_complete_and_its_example_opens(tmp_path):
    (tmp_path / "a.toml").write_text(re.search(r"(?s)```toml\n(.*?)```", page("lessons.md"))[1])
    assert len(open_lesson(tmp_path / "a.toml").step) == 2
    assert [name for name in OBSERVATIONS if f"`{name}`" not in page("lessons.md")] == []


def test_the_walk_through_a_users_decoder_prints_what_the_page_shows(capsys):
    text = page("your-decoder.md")
    decoder, auditing, explaining, fix = re.findall(r"(?s)```python\n(.*?)```", text)
    fixed = decoder.replace("to_checks = beliefs[bit]\n", fix)
    shown = re.findall(r"(?s)```text\n(.*?)```", text)
    for program, output in zip((decoder, fixed), shown, strict=True):
        exec(program + auditing + explaining, {})
        assert capsys.readouterr().out.split() == output.split()


def test_the_notebook_runs_and_shows_its_pictures(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path))  # so that the kernel is this Python
    notebook = nbformat.read(ROOT / "docs" / "your-decoder.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": ROOT}}).execute()
    shown = [cell.outputs[-1].data for cell in notebook.cells if cell.get("outputs")]
    assert [len(each) for each in shown] == [3, 1, 3, 1]
    assert set(shown[0]) == {"text/html", "image/png", "text/plain"}
    assert "own message" in shown[1]["text/plain"]
    assert "is sound BP" in shown[3]["text/plain"]


def test_links_lead_somewhere():
    pages = [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]
    targets = [
        path.parent / link
        for path in pages
        for link in re.findall(r"\]\((?!https:)([^)#]+)", path.read_text("utf-8"))
    ]
    assert len(targets) > 10
    assert [target for target in targets if not target.exists()] == []
