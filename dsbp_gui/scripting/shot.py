"""`explain`: one decoded shot, with all that the window knows of it."""

import os
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dsbp_gui.analysis.audit_report import audit_words
from dsbp_gui.analysis.blame import Blame
from dsbp_gui.analysis.outcome import outcome_of
from dsbp_gui.analysis.why import Why, why
from dsbp_gui.decoding.audit.recorded import arrays_of
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.decoding.trace import Decoding
from dsbp_gui.errors import InputError
from dsbp_gui.models.judging import Verdict
from dsbp_gui.scripting import outputs
from dsbp_gui.scripting.arguments import workspace_of
from dsbp_gui.workspace.runs import traces_of
from dsbp_gui.workspace.state import Workspace


class Shot:
    """What `explain` returns. `str(shot)` is the text of Why?, and a notebook shows its page."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._ours, *self._theirs = traces_of(workspace)

    @property
    def result(self) -> Decoding:
        """Our answer, as `decode` gives it. Its `values` hold the estimate of every variable."""
        return self._ours.result

    @property
    def verdict(self) -> Verdict | None:
        """How our decoding turned out, such as `"corrected"`; None if that cannot be known."""
        return outcome_of(self._ours, self._workspace.truth).verdict

    @property
    def blame(self) -> Blame | None:
        """Whose fault a failure is; None if there is no telling."""
        return self._why.blame

    @cached_property
    def run(self) -> dict[str, NDArray[Any]]:
        """Our own messages, beliefs and estimate, as a recorded run."""
        return arrays_of(self._ours)

    def show(self) -> None:
        """Open the window on this shot. It is a process of its own, so the caller goes on."""
        outputs.show(self._workspace)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a page (.html), a workspace (.dsbp) or a picture (.png, .svg, .pdf)."""
        outputs.save(self._workspace, Path(path))

    def __str__(self) -> str:
        parts = [self._why.text]
        for trace in self._theirs:
            if words := audit_words(trace):
                theirs = why(trace, self._workspace.truth).text
                parts = [f"Our decoder: {parts[0]}", f"The recorded run: {theirs}"]
                parts.append(str(words.report()))
        return "\n\n".join(parts)

    def __repr__(self) -> str:
        outcome = outcome_of(self._ours, self._workspace.truth)
        values = np.array2string(self.result.values, threshold=40)
        return f"<Shot of {self._ours.model.name}: values={values}. {outcome.headline}>"

    def _repr_html_(self) -> str | None:
        return self._displays[0]

    def _repr_png_(self) -> bytes | None:
        """The picture, for a viewer of notebooks that shows no HTML."""
        return self._displays[1]

    @cached_property
    def _displays(self) -> tuple[str | None, bytes | None]:
        """Without Qt's system libraries nothing is drawn, and a notebook shows the `repr`."""
        try:
            return outputs.for_notebook(self._workspace)
        except InputError:
            return None, None

    @cached_property
    def _why(self) -> Why:
        return why(self._ours, self._workspace.truth)


def explain(
    model: object,
    syndrome: ArrayLike | str | None = None,
    settings: DecoderSettings | None = None,
    *,
    error: ArrayLike | str | None = None,
    observables: ArrayLike | str | None = None,
    run: object = None,
) -> Shot:
    """Decode one shot, and say what happened and why.

    Args:
        model: Whatever `load_model` takes, such as a name, a file, a matrix or a model.
        syndrome: What each check reads: an array of 0 and 1, or text such as `"0110"` or `"D3 D7"`.
        settings: The prior and the decoder. Without them, `DecoderSettings()`.
        error: The true error, in place of the syndrome: a value for each variable or for each
            qubit, or text such as `"X1 Y4 e2"`. With it the shot gets a verdict.
        observables: With a circuit's syndrome, those that came out flipped: a 0 or 1 for each, or
            text such as `"L0"`. They give it a verdict too.
        run: A recorded run of your own decoder on this shot, as `audit` takes it. The picture and
            the window show it beside ours, and the text explains its estimate too.

    Returns:
        The shot. It has our `result`, its `verdict` and the `blame`, and our messages as `run`.
        `str(shot)` says why it went so. `show()` opens the window on it, and `save(path)` writes a
        web page, a workspace or a picture, with no need of a display.

    Raises:
        ValueError: If the model cannot be loaded, or something does not fit it.

    >>> shot = explain([[1, 1, 0], [0, 1, 1]], error=[0, 1, 0])
    >>> shot.result.values.tolist(), str(shot.verdict)
    ([0, 1, 0], 'corrected')
    """
    return Shot(workspace_of(model, syndrome, settings, error, observables, run))
