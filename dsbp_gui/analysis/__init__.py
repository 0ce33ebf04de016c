"""What is read off a trace: its steps, its formulas, what went wrong, and words for it."""
