"""A DWIN_SET folder: its files, its controls, and the variables that they use."""
