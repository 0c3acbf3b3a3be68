"""What a family declares, and the features that only some have."""
