"""The comparison of two revisions, in words and as a document."""
