"""This package joins structure and laws into curves, mean life, importance and simulation."""
