"""The sheet's window: its settings, its preview, and printing."""
