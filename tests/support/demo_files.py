"""For .ci/windows: `write DIR` makes pages to download, and `compare DIR PICTURES` checks what arrived."""

import sys
from pathlib import Path

import numpy as np
from PIL import Image

from dwin_da.resources.demo import demo_pages

if __name__ == "__main__":
    folder = Path(sys.argv[2])
    if sys.argv[1] == "write":
        folder.mkdir()
        for number, (_, page) in enumerate(demo_pages((480, 272))):
            page.convert("RGB").save(folder / f"{number}.bmp")
    else:
        pages = list(folder.iterdir())
        for page in pages:
            paths = page, Path(sys.argv[3], f"{page.stem}.png")
            sent, stored = (np.asarray(Image.open(path)) >> [3, 2, 3] for path in paths)
            assert np.array_equal(sent, stored), f"{page.name} differs"
        assert pages
        print(f"All {len(pages)} pages arrived whole.")
