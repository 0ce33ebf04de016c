"""A window's document, and the files that it is opened from, saved to and exported as."""
