"""A DGUS project: its pages, controls, first values and settings. It knows no flash and no emulator."""
