"""Shots of any model, from the decoder's own priors."""

import numpy as np

from dsbp_gui.decoding.settings import priors_on


def drawn(model, settings, count):
    """Errors and their syndromes."""
    edges = priors_on(model, settings).cumsum(axis=1)[:, :3]
    errors = (np.random.default_rng(3).random((count, model.variables, 1)) > edges).sum(axis=2)
    return errors.astype(np.uint8), model.matrix.of_many(errors.astype(np.uint8))
