"""Belief-propagation decoding of quantum data-syndrome codes. Only these names are public."""

from dsbp_gui.codes.code import Code
from dsbp_gui.decoding.batch import decode_batch, sinter_decoders
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.decoding.trace import decode
from dsbp_gui.formats.loading import load_code, load_model
from dsbp_gui.models.model import FaultModel
from dsbp_gui.scripting.auditing import audit
from dsbp_gui.scripting.shot import explain

__all__ = [
    "Code",
    "DecoderSettings",
    "FaultModel",
    "audit",
    "decode",
    "decode_batch",
    "explain",
    "load_code",
    "load_model",
    "sinter_decoders",
]
