"""The one open project: its edits, its place on the disk, and sending it."""
