"""The plot that nobody has chosen or run, which follows the open model."""

from dataclasses import replace

from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.workspace.state import Workspace, first_workspace


def has_untouched_plot(work: Workspace) -> bool:
    """Whether the plot has no counts, and is a new workspace's or that turned to the open model."""
    return not work.results and work.experiment in (first_workspace().experiment, _turned(work))


def with_plot_turned(work: Workspace) -> Workspace:
    """The workspace with its plot turned to the open model, if nobody has touched the plot."""
    return replace(work, experiment=_turned(work)) if has_untouched_plot(work) else work


def with_plot_turned_back(work: Workspace) -> Workspace:
    """Do this before leaving a model, or a plot that followed it would pass for the user's own."""
    if not has_untouched_plot(work):
        return work
    return replace(work, experiment=first_workspace().experiment)


def decoder_to_plot(decoder: DecoderSettings, model: FaultModel) -> DecoderSettings:
    """The decoder, with OSD added for a circuit, on which BP alone seldom converges."""
    return replace(decoder, osd=True) if model.can.scale_priors else decoder


def _turned(work: Workspace) -> Experiment:
    curve = Curve(model=work.model.base, decoder=decoder_to_plot(DecoderSettings(), work.model))
    return replace(first_workspace().experiment, curves=(curve,))
