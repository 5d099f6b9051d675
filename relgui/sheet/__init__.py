"""The calculation sheet: its sections, and its export."""
