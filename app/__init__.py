"""All input, output and wiring: command line, ports, files, main window."""
