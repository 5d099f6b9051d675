"""Elements and systems whose rates are constant are solved here by their state graphs."""
