"""How sure is the answer? This package carries the spread of the data to the system."""
