"""A syndrome as a person reads and types it: bit by bit, or as a list of the lit checks."""

import re

import numpy as np

from dsbp_gui.codes import bits
from dsbp_gui.codes.arrays import Bits
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.models.model import FaultModel

_BITS_UP_TO = 16


def is_long(model: FaultModel) -> bool:
    return model.checks > _BITS_UP_TO or model.layers is not None


def syndrome_text(model: FaultModel, syndrome: Bits) -> str:
    if is_long(model):
        return " ".join(map(model.check_name, np.flatnonzero(syndrome).tolist()))
    return bits.to_string(syndrome)


def parse_syndrome(model: FaultModel, text: str) -> Bits:
    """From `0110`, from names such as `z2 z3`, or, if it is long, from numbers such as `2 3`."""
    words = re.findall(r"[^\s,;\[\]]+", text)
    is_binary = not re.search("[^01]", "".join(words))
    is_list = is_long(model) and sum(map(len, words)) != model.checks
    is_list = is_list and all(
        len(word) <= len(str(model.checks)) and word[0] != "0" for word in words
    )
    if not re.search(r"[^\W\d]\w*\d", text) and not is_list and (is_binary or not is_long(model)):
        return bits.as_syndromes(text, model.checks, dimensions=1)
    syndrome = np.zeros(model.checks, dtype=np.uint8)
    for word in words:
        check: int | None = int(word) - 1 if re.fullmatch("[0-9]{1,9}", word) else None
        for spelling in (word, word.lower()):
            if check is None and (node := model.node_named(spelling)) is not None:
                check = model.check_at(node)
        if check is None or not 0 <= check < model.checks:
            first, last = model.check_name(0), model.check_name(model.checks - 1)
            raise InputError(f"{excerpt(word)} is not a check. They are {first} to {last}.")
        syndrome[check] = 1
    return syndrome
