"""The files of recorded shots that a workspace refers to. It saves where they are, not the shots.

`Workspace.event_files` has one entry for each model. An edit that opens another model keeps them,
and the drafts too, by passing `**workspace.kept_on_opening(model)` to the new workspace.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import get_args

from dsbp_gui.errors import InputError
from dsbp_gui.formats.events import Events, ShotContent, open_events
from dsbp_gui.formats.text import read_file
from dsbp_gui.models.model import FaultModel
from dsbp_gui.storage import digest
from dsbp_gui.wording import listing


@dataclass(frozen=True)
class EventFiles:
    model: str  # `key_of` the model that the shots are of
    events: Path
    observables: Path | None = None
    predictions: Path | None = None  # of the observables, by another decoder
    digest: str = ""  # `storage.digest` of each of these files in turn, with spaces between
    reading: str = ""  # a `ShotContent`, if the user had to say what a shot holds

    @property
    def paths(self) -> list[Path]:
        return [path for path in (self.events, self.observables, self.predictions) if path]

    def open(self, model: FaultModel) -> Events:
        """Reads the files as they are now, in the way that the command line does."""
        content = next((each for each in get_args(ShotContent) if each == self.reading), None)
        return open_events(model, self.events, self.observables, self.predictions, content)

    def as_they_are_now(self) -> "EventFiles":
        """The same files with their present digests."""
        return replace(self, digest=" ".join(digest(read_file(path)) for path in self.paths))

    def changes(self) -> str:
        """A sentence on the files that have changed since they were opened, or "".

        Raises InputError if one has gone.
        """
        for path in self.paths:
            if not path.is_file():
                raise InputError(
                    f"{path.name} is no longer in {path.parent}. Put it back, or open it from "
                    "where it is now."
                )
        digests = zip(self.paths, self.digest.split(), strict=False)
        changed = [path.name for path, old in digests if digest(read_file(path)) != old]
        if not changed:
            return ""
        verb = "has" if len(changed) == 1 else "have"
        return f"{listing(changed)} {verb} changed since this workspace took its shots from there."


def key_of(model: FaultModel) -> str:
    """The fingerprint that a model's files are kept under. A scale does not change its shots."""
    return (model.base if model.can.scale_priors else model).fingerprint


def files_of(entries: Sequence[EventFiles], model: FaultModel) -> EventFiles | None:
    return next((each for each in entries if each.model == key_of(model)), None)


def with_files(
    entries: Sequence[EventFiles], model: FaultModel, files: EventFiles | None
) -> tuple[EventFiles, ...]:
    """The entries with these files as the model's, or with none for it."""
    others = tuple(each for each in entries if each.model != key_of(model))
    return (*others, files) if files else others
