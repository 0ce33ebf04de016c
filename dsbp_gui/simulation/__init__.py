"""Noise, sampling, estimates, reference curves and experiments."""
