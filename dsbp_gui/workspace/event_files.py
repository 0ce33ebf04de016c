"""The files of recorded shots that a workspace refers to. It saves where they are, not the shots.

`Workspace.event_files` has one entry for each model. An edit that opens another model keeps them,
and the drafts too, by passing `**workspace.kept_on_opening(model)` to the new workspace.
"""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class EventFiles:
    model: str  # the fingerprint of the model that the shots are of
    events: Path
    observables: Path | None = None
    predictions: Path | None = None  # of the observables, by another decoder
    digest: str = ""  # `storage.digest` of the events file, which tells whether it has changed
    reading: str = ""  # how to read it where that had to be settled, such as the width of a shot
