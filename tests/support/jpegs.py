"""Small JPEGs and ICO libraries, built without the code under test."""

import io

import numpy as np
from PIL import Image


def jpeg(picture, size=(16, 16), **options):
    """`picture` is a colour or an array of RGB."""
    image = Image.fromarray(picture) if isinstance(picture, np.ndarray) else Image.new("RGB", size, picture)
    file = io.BytesIO()
    image.save(file, "JPEG", **{"quality": 100, "subsampling": 0, **options})
    return file.getvalue()


def ico(icons):
    directory, body = bytearray(4096), b""
    for number, data in sorted(icons.items()):
        width, height = Image.open(io.BytesIO(data)).size
        entry = f"{width:04X} {height:04X} {4096 + len(body):08X} {len(data):06X}"
        directory[16 * number : 16 * number + 11] = bytes.fromhex(entry)
        body += data
    return bytes(directory) + body


def noise(width, height, seed=0):
    return np.random.default_rng(seed).integers(0, 256, (height, width, 3), np.uint8)
