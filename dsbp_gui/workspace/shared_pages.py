"""The shot that a web page carries, so that opening the page gives its workspace back."""

import base64
import gzip
import io
import re
import zlib
from dataclasses import replace
from pathlib import Path

from dsbp_gui.errors import InputError
from dsbp_gui.formats.text import MAX_BYTES, decode_text, read_file
from dsbp_gui.simulation.experiment import Experiment
from dsbp_gui.workspace.state import Workspace

PAGE_SUFFIXES = (".html", ".htm")
# A browser that saves the page again may change the quotes and the letter case.
_SHOT = re.compile(r"""(?i)<script[^<>]{0,200}\bid=["']?dsbp-shot\b[^<>]{0,200}>([^<]*)""")
_OPENS_AS_HTML = re.compile(r"(?i)\s*<(!doctype html|html|!--)")


def shot_alone(workspace: Workspace) -> Workspace:
    """The workspace without what its owner did not mean to share: other codes, counts and paths."""
    return replace(
        workspace,
        own_models=(),
        draft=None,
        other_drafts={},
        event_files=(),
        run=workspace.shown_run,
        experiment=Experiment(),
        results={},
    )


def packed(content: bytes) -> str:
    """Content as a page holds it: gzip, in base 64."""
    return base64.b64encode(gzip.compress(content, mtime=0)).decode()


def shot_element(workspace_file: bytes) -> str:
    return f'<script type="text/plain" id="dsbp-shot">{packed(workspace_file)}</script>'


def is_page(path: Path) -> bool:
    """Whether a file is one of our pages, or is named and begins like a web page."""
    try:
        with path.open("rb") as file:
            head = decode_text(file.read(2048))
    except OSError:
        return False
    if not _OPENS_AS_HTML.match(head):
        return False
    return path.suffix.lower() in PAGE_SUFFIXES or 'content="dsbp-gui"' in head


def open_page(path: Path) -> Workspace:
    from dsbp_gui.workspace.opening import parse_workspace  # slow to import, so not at start-up

    text = decode_text(read_file(path))
    damaged = f"Cannot open {path.name}. The shot in it is damaged or cut short; export it again."
    if not (found := _SHOT.search(text)):
        if 'content="dsbp-gui"' in text:
            raise InputError(damaged)
        raise InputError(
            f"Cannot open {path.name}. It is a web page that dsbp-gui did not export, so it holds "
            "no shot. If it shows a code, download the raw file instead."
        )
    try:
        with gzip.open(io.BytesIO(base64.b64decode(found[1]))) as file:
            content = file.read(MAX_BYTES + 1)
    except (ValueError, OSError, EOFError, zlib.error) as error:
        raise InputError(damaged) from error
    if not content:
        raise InputError(damaged)
    if len(content) > MAX_BYTES:
        raise InputError(f"Cannot open {path.name}. Its shot is over {MAX_BYTES // 10**6} MB.")
    return shot_alone(parse_workspace(content, path.name))
