"""Panels that make fonts, touch maps, icons and recordings."""
