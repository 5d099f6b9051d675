"""The manual. It ships with the program, which shows it on F1."""
