"""What stands behind the panels: the line, downloads, the mirrors and the disk."""
