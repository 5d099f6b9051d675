"""The search for the best copies and types of the blocks."""
