"""What a user has built: immutable state, its edits and its file."""
