"""This package estimates a law from trials, hours, failure times, or load and strength."""
