"""A law from evidence: trials, hours, failure times, load and strength."""
