"""DWIN HMI colour terminals (DWIN HMI guide v2.0, 2008)."""
