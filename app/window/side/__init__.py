"""The window beside the main one, for a capture."""
