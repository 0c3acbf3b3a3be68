"""What SD cards for DWIN screens share: their files, slots, picture libraries, settings and checks."""
