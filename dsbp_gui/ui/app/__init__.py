"""The process: starting it, background jobs, preferences, and the menus' commands."""
