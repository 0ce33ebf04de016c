"""Belief-propagation decoding of quantum data-syndrome codes. Only these names are public."""

from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.decoding.trace import decode

__all__ = ["DecoderSettings", "decode"]
