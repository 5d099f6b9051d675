"""What the program keeps for its user outside any project."""
