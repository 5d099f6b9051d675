"""The tables and sentences that state results."""
