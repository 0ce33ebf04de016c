"""How a workspace file refers to other files, so that they are found again after a move.

A link holds two paths. The relative one still leads to the file if both were moved together, and
the absolute one if the workspace was moved alone.
"""

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dsbp_gui.errors import InputError
from dsbp_gui.formats.text import read_file
from dsbp_gui.storage import digest
from dsbp_gui.workspace.event_files import EventFiles

if TYPE_CHECKING:  # saving does without pydantic
    from dsbp_gui.workspace.schema import EventFilesEntry, LinkEntry


def folder_of(workspace_file: Path) -> Path:
    """The folder that a workspace's relative paths start from."""
    return Path(os.path.realpath(workspace_file)).parent


def event_files_entry(files: EventFiles, folder: Path) -> dict[str, Any]:
    links = {
        name: _link(path, folder) for name, path in vars(files).items() if isinstance(path, Path)
    }
    return {**vars(files), **links}


def event_files_of(entry: "EventFilesEntry", folder: Path | None) -> EventFiles:
    """The files where they are now. One that is missing keeps the path that it had."""
    places = _existing_places(entry.events, folder)
    if len(places) > 1:  # only then is it worth reading them
        expected = entry.digest.partition(" ")[0]  # that of the events comes first
        places = [path for path in places if _has_digest(path, expected)] or places
    original = Path(entry.events.absolute)
    files = EventFiles(
        entry.model, places[0] if places else original, digest=entry.digest, reading=entry.reading
    )

    def companion(link: "LinkEntry | None") -> Path | None:
        if link is None:
            return None
        found = _existing_places(link, folder) or [Path(link.absolute)]
        # If the events stayed where they were, so did the files that go with them.
        return found[-1] if files.events == original else found[0]

    return replace(
        files, observables=companion(entry.observables), predictions=companion(entry.predictions)
    )


def _link(path: Path, folder: Path) -> dict[str, str | None]:
    try:
        relative = Path(os.path.relpath(path.parent.resolve() / path.name, folder)).as_posix()
    except ValueError:  # it is on another drive
        relative = None
    return {"relative": relative, "absolute": str(path.absolute())}


def _existing_places(link: "LinkEntry", folder: Path | None) -> list[Path]:
    """The different files that a link leads to, the one at its relative path first."""
    original = Path(link.absolute)
    places = [original] if os.path.isfile(original) else []
    if folder and link.relative:
        moved = Path(os.path.normpath(folder / link.relative))
        if os.path.isfile(moved) and not (places and moved.samefile(original)):
            places.insert(0, moved)
    return places


def _has_digest(path: Path, expected: str) -> bool:
    try:
        return digest(read_file(path)) == expected
    except InputError:
        return False
