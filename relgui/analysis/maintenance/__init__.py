"""What shared crews, stores, changeovers, replacement and capacities do is found exactly here."""
