"""Panels that look into the terminal."""
