"""Jobs that serve any family: the handshake, a download, sending again."""
