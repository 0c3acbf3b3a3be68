"""The JPEG quality that `pack` gives, read from the tables of the pictures that come out."""

import io

import numpy as np
import pytest
from PIL import Image, ImageDraw, JpegImagePlugin

from dwin_da.app.cli import main
from dwin_da.protocol.cards.icl import Icl
from support.jpegs import noise


@pytest.mark.parametrize(
    ("option", "first_step", "sampling"),
    # The standard table starts with 16, which libjpeg scales by (200 - 2 × quality) / 100.
    [([], 3, 2), (["--quality", "75"], 8, 2), (["--quality", "100"], 1, 0)],
)
def test_opaque_pictures_follow_the_quality_and_transparent_ones_stay_clean(
    tmp_path, option, first_step, sampling
):
    Image.fromarray(noise(64, 48, 1)).save(tmp_path / "0.png")
    icon = Image.new("RGBA", (40, 40))
    ImageDraw.Draw(icon).ellipse((5, 5, 33, 33), "red")
    icon.save(tmp_path / "1.png")
    assert main(["pack", "--model", "dgus", str(tmp_path), "-o", str(tmp_path / "32.icl"), *option]) == 0
    library = Icl((tmp_path / "32.icl").read_bytes())
    page = Image.open(io.BytesIO(library.files()[0]))
    assert (page.quantization[0][0], JpegImagePlugin.get_sampling(page)) == (first_step, sampling)
    assert np.array_equal(library.picture(1).mask(), np.asarray(icon)[..., 3] > 0)


@pytest.mark.parametrize("quality", ["0", "101", "high"])
def test_a_quality_out_of_range_is_wrong_usage(tmp_path, capsys, quality):
    assert main(["pack", str(tmp_path), "-o", str(tmp_path / "32.icl"), "--quality", quality]) == 2
    assert "from 1 to 100" in capsys.readouterr().err
