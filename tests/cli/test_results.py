import csv
import json

import pytest

from dsbp_gui.cli.main import main
from tests.support import DATA

SAVED = DATA / "hand-in-v1.handin"


def hand_in(path, encoding="utf-8", **changes):
    path.parent.mkdir(exist_ok=True)
    document = json.loads(SAVED.read_bytes()) | changes
    path.write_text(json.dumps(document, ensure_ascii=False), encoding)
    return path


def table(tmp_path, *sources):
    out = tmp_path / "out.csv"
    assert main(["results", *map(str, sources), "--csv", str(out)]) == 0
    return list(csv.DictReader(out.read_text("utf-8-sig").splitlines()))


def test_a_hand_in_of_version_1(tmp_path, capsys):
    (row,) = table(tmp_path, SAVED)
    assert list(row.items())[:10] == [
        ("Name", "Zoë Müller"),
        ("Work", "Week 1"),
        ("Score", "1"),
        ("Out of", "3"),
        ("Show me", "1"),
        ("Hints", "0"),
        ("Step 1", "right"),
        ("Step 2", "wrong: Two"),
        ("Step 3", "shown"),
        ("Attempt", "1"),
    ]
    assert "on trust" in capsys.readouterr().out


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_another_encoding_gives_the_same_name(tmp_path, encoding):
    assert table(tmp_path, hand_in(tmp_path / "a", encoding))[0]["Name"] == "Zoë Müller"


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("\t@SUM(A1)", "'@SUM(A1)"),
        ("-2", "'-2"),
        ("+2", "'+2"),
        ("a;=1", "a;'=1"),
        ("00123", "'00123"),
        ('O\'Neil, "Jo"\nAnn-Marie', 'O\'Neil, "Jo" Ann-Marie'),
        ("\x1b[2J李", "[2J李"),
    ],
)
def test_names_stay_text(tmp_path, capsys, name, cell):
    assert table(tmp_path, hand_in(tmp_path / "a", name=name))[0]["Name"] == cell
    assert "\x1b" not in capsys.readouterr().out


def test_titles_and_labels_stay_text_too(tmp_path):
    path = hand_in(tmp_path / "a", title="=A1", score=0, items=[{"label": "=B1"}])
    (row,) = table(tmp_path, path)
    assert (row["Work"], row["'=B1"]) == ("'=A1", "not marked")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "damaged at line 1"),
        (b"[1]", "no hand-in"),
        (b"[" * 100_000, "bad.handin"),
        (b" " * 3_000_000, "over 2 MB"),
        ({"version": 2}, "newer dsbp-gui"),
        ({"score": 3}, "score is 3, but its answers make 1"),
        ({"name": 7}, "name: Input should be a valid string"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_one_bad_file_does_not_stop_the_rest(tmp_path, capsys, content, cause):
    bad = tmp_path / "bad.handin"
    if isinstance(content, bytes):
        bad.write_bytes(content)
    else:
        hand_in(bad, **content)
    assert len(table(tmp_path, bad, tmp_path / "missing", SAVED)) == 1
    printed = capsys.readouterr().out
    assert cause in printed
    assert printed.count("Left out") == 2
    assert main(["results", str(bad)]) == 2


def test_folders_within_folders_with_two_works_and_a_reworded_question(tmp_path, capsys):
    folder = tmp_path / "class"
    first = hand_in(folder / "b.handin", name="bo")
    hand_in(folder / "Al" / "a.HANDIN.txt", name="Al")
    reworded = [{"label": "Step 1", "question": "Other words", "right": True}]
    hand_in(folder / "c.handin", name="Cy", items=reworded)
    rounds = [{"label": "Round 1", "answer": "X1", "right": True, "hints": 1}]
    hand_in(folder / "d.handin", name="Al", title="Puzzle", kind="puzzle", items=rounds)
    rows = table(tmp_path, folder, first)
    columns = ("Name", "Puzzle: Round 1", "Week 1: Step 1", "Week 1: Step 1 (2)")
    assert [[row[column] for column in columns] for row in rows] == [
        ["Al", "right with a hint: X1", "", ""],
        ["Al", "", "right", ""],
        ["bo", "", "right", ""],
        ["Cy", "", "", "right"],
    ]
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "Week 1: Step 2 0 of 2 Two (2)" in lines


def test_the_table_never_replaces_a_hand_in(tmp_path):
    path = hand_in(tmp_path / "a.handin")
    before = path.read_bytes()
    assert main(["results", str(tmp_path), "--csv", str(path)]) == 2
    assert path.read_bytes() == before
