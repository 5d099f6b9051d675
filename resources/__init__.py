"""Examples, translations, fonts and the icon."""
