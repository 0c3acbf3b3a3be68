"""DWIN T5L screens in TA mode, which keep most of the HMI instruction set."""
