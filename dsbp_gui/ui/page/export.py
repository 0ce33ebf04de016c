"""File ▸ Export's entry for the page."""

from pathlib import Path

from dsbp_gui.errors import Checkpoint
from dsbp_gui.storage import write_atomically
from dsbp_gui.ui.decode.exports import shot_name
from dsbp_gui.ui.documents.exports import Exports
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.rendering import rendered


def add_page_export(exports: Exports, session: Session) -> None:
    def export() -> None:
        workspace = session.workspace

        def write(path: Path, checkpoint: Checkpoint) -> None:
            write_atomically(path, rendered(workspace, ".html", checkpoint=checkpoint)[0])

        exports.write(shot_name(workspace), {".html": "Web page"}, write)

    exports.add(
        "Decoding as a web page…",
        "Save one file that replays and explains this shot in any browser",
        export,
    )
