"""The terminal's screen, with its tools and keypad."""
