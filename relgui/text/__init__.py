"""This package handles translation, units, and numbers as people type and read them."""
