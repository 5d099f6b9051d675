"""A calculation step by step."""
