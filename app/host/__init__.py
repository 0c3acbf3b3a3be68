"""The host's side of a line: the open port, and the runner that carries out jobs on it."""
