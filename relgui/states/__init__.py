"""What depends on the order of failures: standby groups, state graphs, repair crews."""
