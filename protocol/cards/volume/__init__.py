"""The card itself: its partition table and its FAT file system."""
