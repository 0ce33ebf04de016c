"""Telling a hand-in by its name. This is apart from its reader, which is slow to import."""

SUFFIX = ".handin"


def is_hand_in(name: str) -> bool:
    """Course sites add to a file's name, so the suffix may stand anywhere in it."""
    return SUFFIX in name.lower()
