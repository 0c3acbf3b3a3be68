"""A DGUS project as a source folder: reading it, and writing it."""
