"""Elements and systems whose rates are constant, solved by their state graphs."""
