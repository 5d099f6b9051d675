"""From a requirement to a design."""
