"""The file that a student hands in after a lesson or a puzzle. docs/lessons.md describes it."""

import json
from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, ValidationError

from dsbp_gui.errors import InputError
from dsbp_gui.formats.text import decode_text, read_file
from dsbp_gui.storage import write_atomically
from dsbp_gui.wording import one_line
from dsbp_gui.workspace.lessons import MOST_STEPS, first_problem
from dsbp_gui.workspace.schema import Strict

FORMAT, VERSION = "dsbp-gui hand-in", 1
ON_TRUST = "Hand-ins are on trust: they are plain text, which anyone can edit."
_MOST_BYTES = 2_000_000
_Count = Annotated[int, Field(ge=0, le=10**6)]


class Item(Strict):
    """How a student did on one question, task or round."""

    label: str
    question: str = ""
    answer: str | None = None  # the first that was given
    right: bool | None = None  # None if it was not the student who answered, or no choice was right
    show_me: _Count = 0
    hints: _Count = 0


class HandIn(Strict):
    format: str = FORMAT
    version: Literal[1] = 1
    name: str
    kind: Literal["lesson", "puzzle"]
    title: str
    saved: str = ""
    attempt: _Count = 1
    score: _Count
    items: Annotated[list[Item], Field(max_length=MOST_STEPS)]


def score_of(items: list[Item]) -> int:
    return sum(1 for item in items if item.right)


def save_hand_in(
    path: Path,
    name: str,
    kind: Literal["lesson", "puzzle"],
    title: str,
    items: list[Item],
    attempt: int,
) -> None:
    hand_in = HandIn(
        name=one_line(name),
        kind=kind,
        title=one_line(title),
        saved=datetime.now().astimezone().isoformat(timespec="seconds"),
        attempt=attempt,
        score=score_of(items),
        items=items,
    )
    write_atomically(path, f"{hand_in.model_dump_json(indent=1)}\n".encode())


def open_hand_in(path: Path) -> HandIn:
    try:
        if path.is_file() and path.stat().st_size > _MOST_BYTES:
            raise InputError(f"it is no hand-in, since it has over {_MOST_BYTES // 10**6} MB.")
        document = json.loads(decode_text(read_file(path)))
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise InputError("it is no hand-in of dsbp-gui.")
        if isinstance(version := document.get("version"), int) and version > VERSION:
            raise InputError(f"it was written by a newer dsbp-gui (format {version}).")
        hand_in = HandIn.model_validate(document)
        if hand_in.score != (score := score_of(hand_in.items)):
            raise InputError(f"its score is {hand_in.score}, but its answers make {score}.")
    except ValidationError as error:
        raise InputError(f"{path}, {first_problem(error)}") from error
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{path}: it is damaged at {place}, or is no hand-in.") from error
    except (OSError, ValueError, RecursionError) as error:
        raise InputError(str(error) if str(path) in str(error) else f"{path}: {error}") from error
    return hand_in
