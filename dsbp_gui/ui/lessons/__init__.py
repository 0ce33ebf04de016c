"""Playing a lesson in the real window."""
