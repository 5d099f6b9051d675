"""This package holds the immutable project, its edits as pure functions, and its checks."""
