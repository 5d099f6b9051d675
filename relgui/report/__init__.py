"""Results as a document, and its writers."""
