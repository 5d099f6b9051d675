"""The immutable project, its edits as pure functions, and its problems."""
