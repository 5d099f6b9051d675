"""The window of the user's own components."""
