"""Checking a run that someone else's decoder recorded, message by message."""
