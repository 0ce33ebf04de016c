"""The names of keys in sentences, as this system's keyboard has them."""

import re
import sys

ON_A_MAC = sys.platform == "darwin"
# Qt binds Ctrl to the Command key. They are in the order in which macOS writes them.
_MAC_SYMBOLS = {"Alt": "⌥", "Shift": "⇧", "Ctrl": "⌘"}
# The look-arounds spare a file or a code that has such a word in its name.
_MODIFIERS = re.compile(
    r"(?<![^\s(])(?:(?:Shift\+)?(?:Ctrl|Alt)\+(?:Shift\+)?(?!\S*\.\w)|Ctrl(?=[\s:]))"
)


def with_native_keys(text: str) -> str:
    """The text with `Ctrl+Z` written as `⌘Z` on a Mac. Elsewhere it is unchanged."""
    if not ON_A_MAC:
        return text
    text = re.sub(r"(?<![^\s(])Ctrl\+click", "⌘-click", text)
    return _MODIFIERS.sub(_as_symbols, text)


def _as_symbols(modifiers: re.Match[str]) -> str:
    return "".join(symbol for name, symbol in _MAC_SYMBOLS.items() if name in modifiers[0])
