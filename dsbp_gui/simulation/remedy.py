"""Telling the user when most failures are shots that did not converge, and what helps then."""

from dataclasses import replace

from dsbp_gui.decoding.settings import DecoderSettings

# The label of a button that applies `with_remedy`.
REMEDY_TITLE = "Turn on OSD"


def needs_remedy(failures: float, not_converged: float, settings: DecoderSettings) -> bool:
    """Whether over half of the failures did not converge, and OSD has not been tried on them.

    The two numbers may be counts or chances.
    """
    return not settings.osd and 2 * not_converged > failures


def remedy_sentence(*, flag: bool) -> str:
    """What to do about shots that do not converge: on the command line if `flag` is set."""
    how = "add --preset osd" if flag else "turn it on"
    return f"OSD takes over where BP gives up: {how}."


def stall_remark(
    failures: int, not_converged: int, settings: DecoderSettings, *, flag: bool
) -> str:
    """The remark for these counts, or "" if the remedy does not apply.

    >>> stall_remark(10, 9, DecoderSettings(), flag=False)
    'Most failures (9 of 10) did not converge. OSD takes over where BP gives up: turn it on.'
    """
    if not needs_remedy(failures, not_converged, settings):
        return ""
    return (
        f"Most failures ({not_converged:,} of {failures:,}) did not converge. "
        f"{remedy_sentence(flag=flag)}"
    )


def with_remedy(settings: DecoderSettings) -> DecoderSettings:
    """The same decoder followed by OSD. For the default decoder, that is the preset `osd`."""
    return replace(settings, osd=True)
