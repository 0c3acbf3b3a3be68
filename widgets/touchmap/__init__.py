"""The editor of touch maps and icon tables."""
