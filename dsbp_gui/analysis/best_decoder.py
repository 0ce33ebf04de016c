"""Whether a recorded shot was lost anyway, whichever decoder it is that failed on it."""

from dsbp_gui.codes.arrays import Bits
from dsbp_gui.decoding.exact import exact_answer
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.errors import Checkpoint, InputError, never_cancel
from dsbp_gui.models.faults import Observed
from dsbp_gui.models.judging import predicted
from dsbp_gui.models.model import FaultModel
from dsbp_gui.wording import percent


def whether_lost_anyway(
    model: FaultModel,
    syndrome: Bits,
    observed: Observed,
    settings: DecoderSettings,
    winner: str = "",
    checkpoint: Checkpoint = never_cancel,
) -> str:
    """How the best possible decoder does with the priors of `settings`, in a sentence or two.

    `winner` names a decoder that got the shot right, if there is one.
    """
    try:
        answer = exact_answer(model, syndrome, settings, checkpoint)
    except InputError as error:
        cause = str(error).partition(":")[0].rstrip(".")  # the Exact tool gives the details
        return f"Whether it was lost anyway is not known. {cause}."
    best = answer.best
    if best is None:  # there are too many observables to sum over each of their values
        if predicted(model, answer.lightest) == observed:
            return "Probably not lost anyway: a lightest explanation gets it right."
        return "Probably lost anyway: a lightest explanation gets it wrong."
    if best.ties > 1:
        return f"A toss-up: the best decoder has to guess among {best.ties} equally likely answers."
    sureness = f"and is {percent(best.chance)} sure"
    if predicted(model, best.member) == observed:
        return f"Not lost anyway: the best decoder gets it right, {sureness}."
    lost = f"Lost anyway: even the best decoder gets it wrong, {sureness}."
    return f"{lost} {winner} is right by luck." if winner else lost
