"""Telling the user when most failures are shots that did not converge, and what helps then."""

from dataclasses import replace

from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.models.judging import Verdict
from dsbp_gui.simulation.experiment import Point
from dsbp_gui.wording import listing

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


def is_stalled(point: Point) -> bool:
    """Whether a point needs the remedy. Its rates decide, since strata differ in weight."""
    found = point.estimate
    not_converged = found.verdicts.get(Verdict.NOT_CONVERGED, 0.0)
    return not found.upper_bound and needs_remedy(found.rate, not_converged, point.task.settings)


def curve_stall_remark(points: list[Point], *, flag: bool) -> str:
    """The remark for the points of one curve, or "" if none of them needs the remedy."""
    if not (stalled := [point for point in points if is_stalled(point)]):
        return ""
    where = ""
    if len(stalled) < len(points):
        levels = [f"{point.task.level:g}" for point in stalled[1:]]
        where = f" at {listing([stalled[0].task.level_text, *levels])}"
    return f"Most failures{where} did not converge. {remedy_sentence(flag=flag)}"


def with_remedy(settings: DecoderSettings) -> DecoderSettings:
    """The same decoder followed by OSD. For the default decoder, that is the preset `osd`."""
    return replace(settings, osd=True)
