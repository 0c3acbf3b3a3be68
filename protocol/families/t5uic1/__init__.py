"""DWIN T5UIC1, the screen of the Ender-3 V2."""
