"""Telling and asking the user: notices, the status bar and dialogs."""
