"""The codes that are known by name."""

import re
from collections.abc import Callable
from functools import lru_cache, partial

from dsbp_gui.codes import hp129, lattices
from dsbp_gui.codes.code import CheckMatrix, Code
from dsbp_gui.codes.products import bivariate_bicycle
from dsbp_gui.errors import InputError, excerpt

_FIVE_QUBIT = "XZZXI IXZZX XIXZZ ZXIXZ"
_STEANE_X = "IIIXXXX IXXIIXX XIXIXIX"
_STEANE_DS_X = f"{_STEANE_X} XXIXIIX"

_SMALL_CODES = {
    "example": ("XYI ZZY", "The three-qubit example of the paper's Fig. 1."),
    "five-qubit": (_FIVE_QUBIT, "The smallest code that corrects any error on one qubit."),
    "five-qubit-ds": (
        f"{_FIVE_QUBIT} ZZXIX",
        "The five-qubit code with one redundant check, so that it survives a wrong measurement.",
    ),
    "steane": (
        f"{_STEANE_X} {_STEANE_X.replace('X', 'Z')}",
        "Steane's seven-qubit code: a Hamming code for X and another for Z.",
    ),
    "steane-ds": (
        f"{_STEANE_DS_X} {_STEANE_DS_X.replace('X', 'Z')}",
        "Steane's code with two redundant checks, so that it survives a wrong measurement.",
    ),
    "shor": (
        "ZZIIIIIII IZZIIIIII IIIZZIIII IIIIZZIII IIIIIIZZI IIIIIIIZZ XXXXXXIII IIIXXXXXX",
        "Shor's nine-qubit code, in which different errors can act alike.",
    ),
}


def _small(name: str) -> Code:
    rows, description = _SMALL_CODES[name]
    return CheckMatrix.from_rows(rows.split()).as_code(name, description)


def _bicycle(width: int, distance: int) -> Code:
    a, b = [(3, 0), (0, 1), (0, 2)], [(0, 3), (1, 0), (2, 0)]
    description = f"The [[{12 * width},12,{distance}]] bivariate bicycle code of Bravyi et al."
    return bivariate_bicycle((width, 6), a, b, f"bb{12 * width}", description)


_BUILDERS: dict[str, Callable[[], Code]] = {
    **{name: partial(_small, name) for name in _SMALL_CODES},
    "hp129": hp129.raw,
    "hp129-ds": hp129.protected,
    "bb72": partial(_bicycle, 6, 6),
    "bb144": partial(_bicycle, 12, 12),
}
FAMILIES: dict[str, Callable[[int], Code]] = {
    "surface": lattices.surface,
    "toric": lattices.toric,
    "xzzx": lattices.xzzx,
}
_SIZED_NAME = re.compile(rf"({'|'.join(FAMILIES)})-([0-9]{{1,9}})")

FIXED_NAMES = tuple(_BUILDERS)

# What a menu offers: every fixed code, and the usual sizes of each family.
LISTED_NAMES = (
    *_BUILDERS,
    *(f"surface-{distance}" for distance in (3, 5, 7, 9)),
    *("toric-3", "toric-5", "xzzx-3", "xzzx-5"),
)


def is_catalogue_name(name: str) -> bool:
    key = name.strip().lower()
    return key in _BUILDERS or bool(_SIZED_NAME.fullmatch(key))


def family_and_size(name: str) -> tuple[str, int] | None:
    sized = _SIZED_NAME.fullmatch(name)
    return (sized[1], int(sized[2])) if sized else None


@lru_cache(maxsize=32)
def catalogue_code(name: str) -> Code:
    """The code that has this name.

    >>> catalogue_code("surface-3")
    <Code surface-3 [[9,1|8]]>
    """
    key = name.strip().lower()
    if key in _BUILDERS:
        return _BUILDERS[key]()
    if sized := _SIZED_NAME.fullmatch(key):
        return FAMILIES[sized[1]](int(sized[2]))
    raise InputError(f"Unknown code {excerpt(name, 200)}.")
