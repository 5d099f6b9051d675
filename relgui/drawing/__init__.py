"""Layout and wire geometry, shared by the canvas and the sheet."""
