"""What a download needs besides its job: planning ahead, several ports, and a record of what was saved."""
