"""What a file's name says: that it is half of a code, and where the other half is."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

# `hx`, `H_X` or `QX`, which says so even if the other half is nowhere to be found.
_HALF = re.compile(r"(?i)(?:h_?|q)([xz])")
_LETTER = re.compile(r"(?i)[xz]")
_LOGICAL = re.compile(r"(?i:(?<![a-z])l_?[xz](?![a-z]))|(?:^|_)G$")
_SWAP = str.maketrans("xzXZ", "zxZX")


def half_named(stem: str) -> str:
    """Which half of a code a name says that its file is: x, z, or "" for neither."""
    kinds = {kind.lower() for kind in _HALF.findall(stem)}
    return kinds.pop() if len(kinds) == 1 else ""


def is_logical(stem: str) -> bool:
    return bool(_LOGICAL.search(stem)) and not _HALF.search(stem)


def differing_letter(stem: str, other: str) -> str:
    """The letter of `stem`, x or z, in which alone two names differ; otherwise ""."""
    own = {a for a, b in zip(stem.lower(), other.lower(), strict=False) if a != b}
    return own.pop() if len(stem) == len(other) and own in ({"x"}, {"z"}) else ""


def shared_name(first: Path, second: Path) -> str:
    stem = _HALF.sub("", first.stem)
    if stem == first.stem and differing_letter(first.stem, second.stem):
        stem = "".join(a for a, b in zip(stem, second.stem, strict=True) if a.lower() == b.lower())
    return stem.strip("_- .") or first.resolve().parent.name or "CSS code"


def sibling_of(path: Path) -> Path | None:
    """A file beside it whose name has Z for an X, or X for a Z."""
    with suppress(OSError):
        for guess in _guesses(path.name):
            if path.with_name(guess).is_file():
                return path.with_name(guess)
        if guesses := [guess.lower() for guess in _guesses(path.name)]:
            others = {other.name.lower(): other for other in path.parent.iterdir()}
            return next((others[guess] for guess in guesses if guess in others), None)
    return None


def _guesses(name: str) -> Iterator[str]:
    def swapped(match: re.Match[str]) -> str:
        return match[0].translate(_SWAP)

    is_named_half = bool(_HALF.search(name))
    if is_named_half:
        yield _HALF.sub(swapped, name)
    for match in (_HALF if is_named_half else _LETTER).finditer(name):
        yield name[: match.start()] + swapped(match) + name[match.end() :]
