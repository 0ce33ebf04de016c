import doctest
import re
import shlex
from pathlib import Path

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
    assert [main(shlex.split(command)) for command in commands] == [0] * 15


def test_the_lesson_page_is_complete_and_its_example_opens(tmp_path):
    (tmp_path / "a.toml").write_text(re.search(r"(?s)```toml\n(.*?)```", page("lessons.md"))[1])
    assert len(open_lesson(tmp_path / "a.toml").step) == 2
    assert [name for name in OBSERVATIONS if f"`{name}`" not in page("lessons.md")] == []


def test_links_lead_somewhere():
    pages = [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]
    targets = [
        path.parent / link
        for path in pages
        for link in re.findall(r"\]\((?!https:)([^)#]+)", path.read_text("utf-8"))
    ]
    assert len(targets) > 10
    assert [target for target in targets if not target.exists()] == []
