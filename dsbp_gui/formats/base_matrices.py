"""Quasi-cyclic base matrices, which look like check matrices and must not be read as such.

Each entry stands for a shifted identity, and −1 for a block of zeros. In a signed check matrix,
such as a boundary map, −1 stands for 1.
"""

import re
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.errors import InputError

_REFUSAL = (
    "Found a quasi-cyclic base matrix, whose entries are shifts, with -1 for a block of zeros. "
    "Expand it into rows of 0 and 1 first. If -1 is meant as 1, write 1."
)
_MINUS_ONE = re.compile(r"(?<![\w.])-1(?![0-9])")
_WHOLE_NUMBER = re.compile(r"(?i)-?[0-9]{1,9}(?:\.0*)?|-?[0-9]\.[0-9]+e\+0[0-9]")
_SEPARATORS = re.compile(r"[\s,;&|\\\[\](){}\"']+")
_SAMPLE = 1_000_000


def refuse_array(array: NDArray[Any]) -> None:
    """Raises InputError if a dense matrix is a base matrix."""
    if array.dtype.kind not in "if" or array.min(initial=0) != -1:
        return
    if array.max() <= 1:
        is_mostly_zero = 2 * np.count_nonzero(array) < array.size
        is_incidence = not array.sum(axis=0).any() or not array.sum(axis=1).any()
        if is_mostly_zero or is_incidence:
            return
    raise InputError(_REFUSAL)


def refuse_text(text: str) -> None:
    """Raises InputError if the rows of numbers in a text are a base matrix."""
    head = text[:_SAMPLE]
    if "-1" not in head or not _MINUS_ONE.search(head):
        return
    rows = []
    # In brackets, a closing one or a semicolon ends a row too.
    for line in re.split(r"[\n\];}]" if re.search(r"[\[{]", head) else r"\n", head):
        words = [word for word in _SEPARATORS.split(line.rpartition("=")[2]) if word]
        if len(words) > 1 and all(map(_WHOLE_NUMBER.fullmatch, words)):
            rows.append([float(word) for word in words])
    if rows:
        # A line of sizes may stand above the matrix.
        width = Counter(map(len, reversed(rows))).most_common(1)[0][0]
        refuse_array(np.array([row for row in rows if len(row) == width]))
