"""Bytes in, values out: no Qt, no port, no clock."""
