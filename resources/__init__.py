"""Examples and translations."""
