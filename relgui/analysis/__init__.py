"""Structure and laws together: curves, mean life, importance, simulation."""
