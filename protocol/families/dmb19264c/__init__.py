"""DWIN DMB19264C: 192×64 monochrome on an RS-485 bus."""
