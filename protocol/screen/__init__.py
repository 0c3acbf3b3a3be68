"""What emulators are built from: the base class, the frame buffer, shapes, text and flash."""
