"""Check matrices as people store them: one module a format, and detection."""
