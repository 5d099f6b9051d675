"""The program as a whole: its start, settings, theme, workers and recovery."""
