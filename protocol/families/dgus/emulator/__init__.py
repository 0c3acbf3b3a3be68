"""A DGUS screen in memory, running a project."""
