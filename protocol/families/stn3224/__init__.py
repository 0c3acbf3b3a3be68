"""STN3224-4KP: a 320×240 window on a 1024×512 canvas."""
