"""Small inputs, each made to stand for a kind of file that people have."""

from pathlib import Path

CASES = Path(__file__).parents[1] / "cases"
REFERENCE_FRAMES = [
    bytes.fromhex(f"AA {body} CC33C33C") for body in ("40 F800 001F", "52", "5B 000A 000A 0063 0031", "00")
]
REFERENCE = b"".join(REFERENCE_FRAMES)
