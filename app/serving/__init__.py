"""The terminal's side of a line: an emulator that firmware connects to."""
