"""Parts lists: from the cells of a table to blocks."""
