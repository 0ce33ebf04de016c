"""Settings to test with, found by trying values on every declared option."""

import itertools
from contextlib import suppress

from dsbp_gui import DecoderSettings
from dsbp_gui.decoding.settings import DEFAULTS, OPTIONS
from dsbp_gui.errors import InputError

TYPED = ("0.73", "3", "adaptive", "1:2:9")


def _values(option):
    if not option.read:
        yield from option.choices or [True]
    for text in TYPED if option.read else ():
        with suppress(InputError):
            yield option.read(text)


def is_valid(changes):
    try:
        DecoderSettings(**changes)
    except InputError:
        return False
    return True


def _variants(name):
    """Each other value of an option, with any choice or switch that it needs to be valid."""
    simple = [{n: v} for n, o in OPTIONS.items() if not o.read and n != name for v in _values(o)]
    for value in _values(OPTIONS[name]):
        candidates = ({**needed, name: value} for needed in [{}, *simple])
        if value != DEFAULTS[name] and (valid := next(filter(is_valid, candidates), None)):
            yield valid


BY_OPTION = {name: list(_variants(name)) for name in OPTIONS}
VARIANTS = [variant for own in BY_OPTION.values() for variant in own]
PAIRS = [
    first | second
    for first, second in itertools.combinations(VARIANTS, 2)
    if not first.keys() & second.keys() and is_valid(first | second)
]


def named(changes):
    return ",".join(f"{name}={value}" for name, value in changes.items()) or "default"
