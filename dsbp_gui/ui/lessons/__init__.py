"""Playing and building lessons in the real window, and the hand-ins that come of them."""
