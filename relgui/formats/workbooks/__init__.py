"""Workbooks, with what they show beyond their values: percentages, merges and hidden rows."""
