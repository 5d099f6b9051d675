"""This package holds the logic of a diagram: reduction, pivots, decision diagrams and cuts.

It knows nothing of time or of failure laws.
"""
