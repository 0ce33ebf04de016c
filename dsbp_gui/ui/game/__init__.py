"""The game “Be the decoder”."""
