"""What a finger does to a running project."""
