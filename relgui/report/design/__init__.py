"""The tables, the wording and the working of allocation, redundancy and spares."""
