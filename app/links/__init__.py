"""Ways to reach a terminal: a serial port, a socket, or the emulator itself."""
