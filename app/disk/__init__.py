"""Reading and writing files: settings, histories, flash folders and what a download takes."""
