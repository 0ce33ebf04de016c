"""The models that are known by name."""

import difflib
import re
from contextlib import suppress
from functools import lru_cache

from dsbp_gui.codes import catalogue, classical
from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.models import memories
from dsbp_gui.models.classical import Classical
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.one_shot import as_model

# What a menu offers.
GROUPS = {
    "Quantum codes": catalogue.LISTED_NAMES,
    "Classical codes": ("hamming", "repetition-3", "repetition-5"),
    "Circuits": memories.LISTED_NAMES,
}
LISTED_NAMES = tuple(name for names in GROUPS.values() for name in names)

_CLASSICAL = re.compile(r"hamming|repetition-([0-9]{1,9})")
_PATTERNS = (
    "surface-D, toric-L, xzzx-D, hamming, repetition-N, and FAMILY-circuit-D[-rROUNDS][-pNOISE]"
)


def is_catalogue_name(name: str) -> bool:
    key = name.strip().lower()
    return bool(
        catalogue.is_catalogue_name(key)
        or _CLASSICAL.fullmatch(key)
        or memories.NAME.fullmatch(key)
    )


def catalogue_model(name: str) -> FaultModel:
    key = name.strip().lower()
    if memory := memories.NAME.fullmatch(key):
        return memories.named_memory(memory)
    if bits := _CLASSICAL.fullmatch(key):
        return _classical(int(bits[1]) if bits[1] else None)
    if catalogue.is_catalogue_name(key):
        return as_model(catalogue.catalogue_code(key))
    close = difflib.get_close_matches(key, LISTED_NAMES, n=1)
    guess = f" Did you mean {close[0]}?" if close else ""
    raise InputError(
        f"Unknown code {excerpt(name, 200)}.{guess} The catalogue has: "
        f"{', '.join(catalogue.FIXED_NAMES)}, {_PATTERNS} for {', '.join(memories.FAMILIES)}."
    )


def is_listed(model: FaultModel) -> bool:
    """Whether this is a menu's own entry, and not a user's model that looks like one."""
    with suppress(InputError):  # a saved circuit opens where Stim is missing
        return (
            model.name in LISTED_NAMES
            and catalogue_model(model.name).identity == model.base.identity
        )
    return False


@lru_cache(maxsize=8)
def _classical(length: int | None) -> Classical:
    if length is None:
        matrix, name = classical.hamming(3), "hamming"
        description = "Hamming's code: three parity checks that point at any one flipped bit."
    else:
        matrix, name = classical.repetition(length), f"repetition-{length}"
        description = f"One bit sent {length} times. Each check compares two neighbours."
    return Classical(CheckMatrix.from_dense(matrix), name, description)
