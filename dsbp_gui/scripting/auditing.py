"""`audit`: whether a run of someone's own decoder is sound belief propagation."""

from numpy.typing import ArrayLike

from dsbp_gui.analysis.audit_report import AuditReport, audit_words
from dsbp_gui.decoding.audit.stage import recorded_trace
from dsbp_gui.decoding.settings import DecoderSettings, required_settings
from dsbp_gui.formats.loading import load_model
from dsbp_gui.scripting.arguments import recorded_run, shot_of


def audit(
    model: object, syndrome: ArrayLike | str, settings: DecoderSettings, run: object
) -> AuditReport:
    """Check every number that your own decoder recorded against the numbers before it.

    Args:
        model: Whatever `load_model` takes, such as the matrix that your decoder works on.
        syndrome: The one that it decoded, as `explain` takes it.
        settings: The priors, schedule and rule that it is meant to have.
        run: A dict, or the path of an `.npz`, with any of `to_checks`, `to_variables`, `beliefs`
            and `estimate`. docs/your-decoder.md gives their shapes.

    Returns:
        A report. `agrees` says whether the run is sound BP. If not, `first` is the first number
        that does not follow (its `iteration`, `kind`, `check`, `variable`, `got` and `expected`),
        and `cause` names the mistake that reproduces the run, or is `"unknown"`. `str(report)` says
        it in words, with the formula.

    Raises:
        ValueError: If the run or the syndrome does not fit the model. It gives the right shape.

    >>> run = {"to_checks": [[2.1972246, 2.1972246]], "to_variables": [[2.1972246, 2.1972246]]}
    >>> report = audit([[1, 1]], [1], DecoderSettings(eps_d=0.1), run)
    >>> report.agrees, report.first.kind, report.cause
    (False, 'to_variables', 'syndrome-ignored')
    """
    loaded = load_model(model)
    bits, _ = shot_of(loaded, syndrome)
    trace = recorded_trace(recorded_run(loaded, run), bits, required_settings(settings))
    words = audit_words(trace)
    assert words is not None
    return words.report()
