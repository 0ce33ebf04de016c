"""A shot as one web page: its steps are recorded from a hidden window, and replayed by a script."""
