"""The checks that the families share."""
