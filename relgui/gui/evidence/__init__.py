"""The dialog in which a block gets its law from evidence."""
