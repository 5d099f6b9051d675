"""Logic alone: reduction, bridges, pivots, decision diagrams, cuts. Knows no time."""
