"""Ordered-statistics decoding, told in four steps."""

import numpy as np

from dsbp_gui.analysis.phrases import likelier, operator, prior_gap
from dsbp_gui.analysis.timeline import Move
from dsbp_gui.codes.arrays import Indices
from dsbp_gui.decoding.messages import probabilities
from dsbp_gui.decoding.osd import OsdSolution
from dsbp_gui.decoding.trace import Trace
from dsbp_gui.wording import counted, listing, percent

_FEWEST_LEADERS, _MOST_LEADERS = 6, 40


def leaders(osd: OsdSolution) -> Indices:
    """The head of the ranking: as far as the last fault that a solution uses, within reason."""
    variables, values = np.divmod(osd.ranking, 4)
    used = np.flatnonzero((osd.first[variables] == values) & osd.kept)
    return osd.ranking[: np.clip(used.max(initial=0) + 2, _FEWEST_LEADERS, _MOST_LEADERS)]


def osd_sentence(trace: Trace, move: Move) -> str:
    model, osd = trace.model, trace.osd
    assert osd is not None

    def term(fault: int) -> str:
        return model.term(*divmod(fault, 4))

    if move is Move.RANK:
        variables, values = np.divmod(osd.ranking[:4], 4)
        beliefs = probabilities(trace.snapshots[-1].log_beliefs[variables])[
            range(values.size), values
        ]
        top = (
            f"{term(f)} ({percent(p)})" for f, p in zip(osd.ranking.tolist(), beliefs, strict=False)
        )
        return (
            "BP did not converge, so OSD (ordered-statistics decoding) ranks all "
            f"{counted(osd.ranking.size, 'possible fault')} "
            f"by BP's last beliefs. First come {listing(top)}."
        )
    if move is Move.BASIS:
        skipped = [term(fault) for fault in osd.ranking[~osd.kept][:3].tolist()]
        return (
            f"Going down the ranking, it keeps {counted(int(osd.kept.sum()), 'fault')} as a basis."
            + (
                f" It skips a fault if earlier ones together light the same {model.check_noun}s: "
                f"first {listing(skipped)}."
            )
            * bool(skipped)
        )
    if move is Move.SOLVE:
        first = operator(model, osd.first, 14)
        return f"Just one set of faults in the basis gives the syndrome: {first}."
    skipped_count = counted(int((~osd.kept).sum()), "fault")
    tried = f"Last, OSD tries each of the {skipped_count} that its first solution could not use"
    if osd.swapped_in is None:
        answer = operator(model, osd.values)
        return f"{tried}, and none gives a likelier solution. The answer is {answer}."
    changed = osd.first != osd.values
    new, old = (operator(model, values * changed, 6) for values in (osd.values, osd.first))
    return (
        f"{tried}. With {term(osd.swapped_in)} brought in, {old} gives way to {new}, which the "
        f"prior finds {likelier(prior_gap(trace.log_priors, osd.first, osd.values))}."
    )
