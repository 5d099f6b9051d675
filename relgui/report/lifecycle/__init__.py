"""How the results of a simulated life cycle read."""
