"""DWIN DMB32240A: 320×240 monochrome, with frames ended by silence."""
