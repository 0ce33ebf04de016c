"""A syndrome as a person reads and types it: bit by bit, or as a list of the lit checks."""

import re

import numpy as np

from dsbp_gui.codes import bits
from dsbp_gui.codes.arrays import Bits
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.models.faults import Observed
from dsbp_gui.models.model import FaultModel

_BITS_UP_TO = 16
_OBSERVABLE = re.compile(r"(?i)\bL[0-9]{1,9}\b")


def is_long(model: FaultModel) -> bool:
    return model.checks > _BITS_UP_TO or model.layers is not None or model.names_observables


def syndrome_text(model: FaultModel, syndrome: Bits) -> str:
    if is_long(model):
        return " ".join(map(model.check_name, np.flatnonzero(syndrome).tolist()))
    return bits.to_string(syndrome)


def parse_syndrome(model: FaultModel, text: str) -> Bits:
    """The syndrome in `0110`, in names such as `z2 z3`, or, if it is long, in numbers: `2 3`."""
    words = re.findall(r"[^\s,;\[\]]+", text)
    is_binary = not re.search("[^01]", "".join(words))
    is_list = is_long(model) and sum(map(len, words)) != model.checks
    is_list = is_list and all(
        len(word) <= len(str(model.checks)) and (word[0] != "0" or word == str(model.first_number))
        for word in words
    )
    if not re.search(r"[^\W\d]\w*\d", text) and not is_list and (is_binary or not is_long(model)):
        return bits.as_syndromes(text, model.checks, dimensions=1)
    syndrome = np.zeros(model.checks, dtype=np.uint8)
    for word in words:
        is_number = re.fullmatch("[0-9]{1,9}", word)
        check: int | None = int(word) - model.first_number if is_number else None
        for spelling in (word, word.lower()):
            if check is None and (node := model.node_named(spelling)) is not None:
                check = model.check_at(node)
        if check is None or not 0 <= check < model.checks:
            first, last = model.check_name(0), model.check_name(model.checks - 1)
            raise InputError(
                f"{excerpt(word)} is not a {model.check_noun}. They are {first} to {last}."
            )
        syndrome[check] = 1
    return syndrome


def parse_shot(model: FaultModel, text: str) -> tuple[Bits, Observed | None]:
    """A syndrome, with any observables that a line such as `shot D3 D17 L0` names."""
    if not model.names_observables:
        return parse_syndrome(model, text), None
    flipped = " ".join(_OBSERVABLE.findall(text))
    rest = re.sub(r"(?i)^\s*shot\b", "", _OBSERVABLE.sub("", text))
    return parse_syndrome(model, rest), parse_observed(model, flipped)


def observed_text(observed: Observed | None) -> str:
    if observed is None:
        return ""
    return " ".join(f"L{row}" for row in observed.flipped) or "none"


def parse_observed(model: FaultModel, text: str) -> Observed | None:
    """The observables in `L0 L2` or `none`. No text means that they are unknown."""
    if not (words := re.findall(r"[^\s,;]+", text)):
        return None
    count = model.observables.rows if model.names_observables else 0
    if count and [word.lower() for word in words] == ["none"]:
        return Observed()
    for word in words:
        if not (_OBSERVABLE.fullmatch(word) and int(word[1:]) < count):
            known = f"They are L0 to L{count - 1}" if count > 1 else "There is only L0"
            raise InputError(
                f"{excerpt(word)} is not an observable. "
                + (f"{known}; write none if none was flipped." if count else "This model has none.")
            )
    return Observed(tuple(sorted({int(word[1:]) for word in words})))
