"""Belief-propagation decoding of quantum data-syndrome codes. Only these names are public."""

from dsbp_gui.decoding.batch import decode_batch
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.decoding.trace import decode
from dsbp_gui.formats.opening import load_code

__all__ = ["DecoderSettings", "decode", "decode_batch", "load_code"]
