"""Panels that send commands."""
