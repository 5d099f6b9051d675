"""The fields of the selection or, with nothing selected, of the project."""
