"""The questions that can be put to a project, each defined once."""
