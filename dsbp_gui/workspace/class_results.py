"""A class's hand-ins as one table: a row for each hand-in, and a column for each question."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from dsbp_gui.errors import Checkpoint, InputError, never_cancel
from dsbp_gui.storage import write_atomically
from dsbp_gui.wording import counted, listing, one_line
from dsbp_gui.workspace.hand_in_names import SUFFIX, is_hand_in
from dsbp_gui.workspace.hand_ins import HandIn, Item, open_hand_in

Cell = str | int
FIRST_COLUMNS = ("Name", "Work", "Score", "Out of", "Show me", "Hints")
LAST_COLUMNS = ("Attempt", "Saved", "File")


class Asked(NamedTuple):
    """One question. If its words were changed between two hand-ins, it counts as two."""

    work: str
    label: str
    question: str


@dataclass
class ClassResults:
    hand_ins: list[tuple[Path, HandIn]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)  # one for each file that is left out

    @cached_property
    def questions(self) -> dict[Asked, list[Item]]:
        """Every student's answer to each question, with a work's questions together."""
        found: dict[Asked, list[Item]] = {}
        for _, hand_in in self.hand_ins:
            for asked, item in _by_question(hand_in).items():
                found.setdefault(asked, []).append(item)
        return found

    @cached_property
    def question_titles(self) -> list[str]:
        has_one_work = len({asked.work for asked in self.questions}) == 1
        titles, uses = [], Counter[str]()
        for asked in self.questions:
            title = one_line(asked.label if has_one_work else f"{asked.work}: {asked.label}")
            uses[title] += 1
            titles.append(title if uses[title] == 1 else f"{title} ({uses[title]})")
        return titles

    @property
    def columns(self) -> list[str]:
        return [*FIRST_COLUMNS, *self.question_titles, *LAST_COLUMNS]

    @cached_property
    def rows(self) -> list[list[Cell]]:
        return [self._row(path, hand_in) for path, hand_in in self.hand_ins]

    @property
    def by_question(self) -> list[tuple[str, str, str, str]]:
        """For each question: its title, how many had it right, the wrong answers, and its words."""
        lines = []
        for title, (asked, items) in zip(self.question_titles, self.questions.items(), strict=True):
            right = f"{sum(1 for item in items if item.right)} of {len(items)}"
            wrong = Counter(one_line(i.answer) for i in items if i.right is False and i.answer)
            commonest = listing(f"{answer} ({count})" for answer, count in wrong.most_common())
            lines.append((title, right, commonest, one_line(asked.question)))
        return lines

    def save_csv(self, path: Path) -> None:
        if any(os.path.realpath(path) == os.path.realpath(own) for own, _ in self.hand_ins):
            raise InputError(f"{path} is one of the hand-ins. Choose another name for the table.")
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(map(_for_a_spreadsheet, self.columns))
        for name, *rest in self.rows:
            writer.writerow([_name_for_a_spreadsheet(str(name)), *map(_for_a_spreadsheet, rest)])
        # Without the mark, Excel reads a name's accents in another encoding.
        write_atomically(path, text.getvalue().encode("utf-8-sig"))

    def _row(self, path: Path, hand_in: HandIn) -> list[Cell]:
        own, items = _by_question(hand_in), hand_in.items
        return [
            one_line(hand_in.name),
            one_line(hand_in.title),
            hand_in.score,
            len(items),
            sum(item.show_me for item in items),
            sum(item.hints for item in items),
            *(_cell(own[asked]) if asked in own else "" for asked in self.questions),
            hand_in.attempt,
            one_line(hand_in.saved),
            one_line(str(path)),
        ]


def gather(sources: Iterable[Path], checkpoint: Checkpoint = never_cancel) -> ClassResults:
    """Read these files, and the hand-ins in these folders and all below them."""
    results, seen = ClassResults(), set[str]()
    for source in sources:
        for path in _files_in(source, results.problems) if os.path.isdir(source) else [source]:
            checkpoint()
            if (place := os.path.realpath(path)) in seen:
                continue
            seen.add(place)
            try:
                results.hand_ins.append((path, open_hand_in(path)))
            except InputError as error:
                results.problems.append(one_line(str(error)))
    results.hand_ins.sort(key=lambda each: (each[1].title, each[1].name.casefold(), each[1].saved))
    return results


def _files_in(folder: Path, problems: list[str]) -> Iterator[Path]:
    def complain(error: OSError) -> None:
        problems.append(one_line(f"Cannot read {error.filename}: {error.strerror}."))

    others = []
    for parent, folders, names in os.walk(folder, onerror=complain):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        for name in sorted(name for name in names if not name.startswith(".")):
            # Mail and course sites add endings of their own, such as .txt.
            if is_hand_in(name) and Path(parent, name).is_file():
                yield Path(parent, name)
            else:
                others.append(name)
    if others:
        passed = f"{counted(len(others), 'file')} without {SUFFIX} in the name"
        problems.append(one_line(f"{folder}: passed over {passed}: {listing(others)}."))


def _by_question(hand_in: HandIn) -> dict[Asked, Item]:
    return {Asked(hand_in.title, item.label, item.question): item for item in hand_in.items}


def _cell(item: Item) -> str:
    if item.right is None:
        word = "shown" if item.show_me else "not marked"
    else:
        word = "right" if item.right else "wrong"
    if item.hints:
        word += " with a hint"
    return f"{word}: {one_line(item.answer)}" if item.answer else word


def _for_a_spreadsheet(cell: Cell) -> Cell:
    """The cell, with an apostrophe before text that a spreadsheet would run as a formula.

    Where lists are separated by semicolons, a spreadsheet starts a new cell after each.
    """
    if isinstance(cell, int):
        return cell
    return re.sub(r"""(^|;)(?=[ "]*[=+\-@＝＋－＠])""", r"\1'", cell)


def _name_for_a_spreadsheet(name: str) -> Cell:
    """A name that starts with a digit is text too: a student's number keeps its zeros."""
    guarded = _for_a_spreadsheet(name)
    return f"'{guarded}" if name[:1].isdigit() else guarded
