"""Panels that put files into the terminal, and their parts."""
