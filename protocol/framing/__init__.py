"""Cutting a stream of bytes into frames."""
