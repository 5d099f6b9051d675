"""This package solves lives that follow each other under any laws: standby groups and repair."""
