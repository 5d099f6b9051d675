"""From the system's target to a requirement for each block."""
