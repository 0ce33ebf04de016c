"""The Tanner graph: its layouts, its drawing and its widget."""
