"""A class for each type of control. Offsets are those of the whole record."""
