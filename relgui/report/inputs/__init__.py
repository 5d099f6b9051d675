"""The tables and sentences that state the input data and where they come from."""
