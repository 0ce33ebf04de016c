"""One shot from a script or a notebook: explaining it, showing it, and auditing a run of it."""
