"""What a document is made of, whichever writer sets it."""
