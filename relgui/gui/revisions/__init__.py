"""The window that compares the open project with another revision."""
