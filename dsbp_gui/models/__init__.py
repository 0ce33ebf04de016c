"""The fault model that every tool works on, faults on it, judging, and its sources."""
