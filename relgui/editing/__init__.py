"""Edits that change the structure and make room for it in the drawing. No Qt."""
