"""Longrich LR040AR/A: 320×234, driven by a stream of text and escape commands."""
