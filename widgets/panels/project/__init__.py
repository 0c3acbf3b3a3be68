"""The panels that edit the open project."""
