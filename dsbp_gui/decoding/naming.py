"""What a decoder is called, in the window and in files."""

from dsbp_gui.decoding.settings import DEFAULTS, OPTIONS, DecoderSettings
from dsbp_gui.models.model import FaultModel


def decoder_name(settings: DecoderSettings, model: FaultModel) -> str:
    """The name that the window and the command line show.

    >>> from dsbp_gui.models.catalogue import catalogue_model
    >>> settings = DecoderSettings(eps_s=0.01, osd=True, alpha=0.8, max_iterations=50)
    >>> decoder_name(settings, catalogue_model("steane"))
    'serial DS-BP4 + OSD, α = 0.8, 50 it.'
    """
    words = (OPTIONS[name].words.format(value) for name, value in _departures(settings).items())
    family = "BP"
    if model.can.hold_paulis:
        family = "DS-BP4" if settings.eps_s else "BP4"
    return f"{settings.schedule} {family}{''.join(words)}"


def decoder_slug(settings: DecoderSettings, model: FaultModel, *, noisy_syndrome: bool) -> str:
    """The name in sinter's `decoder` column, where the paper's decoder keeps its released one.

    So the iteration limit is left to the metadata, and on a perfect syndrome, where BP4 and DS-BP4
    are one decoder, it is `ds-bp4`.

    >>> from dsbp_gui.models.catalogue import catalogue_model
    >>> settings = DecoderSettings(osd=True, alpha=0.8, max_iterations=50)
    >>> decoder_slug(settings, catalogue_model("steane"), noisy_syndrome=True)
    'bp4-serial-osd-alpha-0.8'
    """
    family = "bp"
    if model.can.hold_paulis:
        family = "bp4" if noisy_syndrome and not settings.eps_s else "ds-bp4"
    parts = (
        name if value is True else f"{name}-{value}"
        for name, value in _departures(settings).items()
        if name != "max_iterations"
    )
    return "-".join([family, settings.schedule, *parts])


def _departures(settings: DecoderSettings) -> dict[str, object]:
    """The options that have words and are not at their default; switches and choices first."""
    last_first = list(OPTIONS)[::-1]
    names = sorted(
        last_first, key=lambda name: (bool(OPTIONS[name].read), bool(OPTIONS[name].choices))
    )
    values = {name: getattr(settings, name) for name in names if OPTIONS[name].words}
    return {name: value for name, value in values.items() if value != DEFAULTS[name]}
