"""The windows beside the main one: a capture, and a served emulator."""
