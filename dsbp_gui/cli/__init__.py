"""The `dsbp` command."""
