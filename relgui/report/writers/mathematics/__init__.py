"""Formulas are typeset once, as boxes in lines, for the PDF, the window and Word."""
