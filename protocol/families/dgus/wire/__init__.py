"""What goes over the line: frames, commands and the reading and writing of variables."""
