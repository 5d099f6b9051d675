"""This package estimates a law from trials, hours, failure times, or random loads and margins."""
