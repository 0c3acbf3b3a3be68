"""The port, the model and the palette."""
