"""Comparing what a lesson's author wrote with what the window shows, however it is spelt."""

import re
from collections.abc import Mapping

from dsbp_gui.errors import InputError
from dsbp_gui.workspace.observations import Observer, Value, holds, same

_FAULTS = ("error", "estimate", "other_estimate")
_NO_FAULT = ("no-error", "none")
_SYNONYMS = {"yes": "true", "no": "false"}


def plain_word(value: Value) -> str:
    """A word as the observations spell it.

    >>> plain_word(" Not converged")
    'not-converged'
    """
    word = re.sub(r"[\s_-]+", "-", str(value).strip().lower())
    return _SYNONYMS.get(word, word)


def agrees(observer: Observer, name: str, written: Value) -> bool:
    observed = observer[name]
    if same(observed, written):
        return True
    if name in _FAULTS:
        model = observer.workspace.model
        texts = ("" if plain_word(each) in _NO_FAULT else str(each) for each in (observed, written))
        try:
            return len(set(map(model.parse, texts))) == 1
        except InputError:
            return False
    if name == "selected":  # E1 and e1 are two nodes
        return observed == str(written).strip()
    if name == "lit":
        return _words(observed) == (_words(written) or ["none"])
    if name == "syndrome":
        return observed == re.sub(r"[\s,]", "", str(written))
    return plain_word(observed) == plain_word(written)


def unmet(conditions: Mapping[str, Value], observer: Observer) -> list[str]:
    """The names of the conditions that do not hold."""
    return [
        name
        for name, value in conditions.items()
        if not (holds({name: value}, observer) or agrees(observer, name, value))
    ]


def right_choices(choices: Mapping[str, Value], about: str, observer: Observer) -> list[str]:
    return [words for words, value in choices.items() if agrees(observer, about, value)]


def _words(value: Value) -> list[str]:
    return sorted(re.findall(r"[^\s,;]+", str(value).lower()))
