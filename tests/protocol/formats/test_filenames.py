import pytest

from dwin_da.protocol.formats.filenames import is_picture_name, leading_number, natural_key


@pytest.mark.parametrize(
    ("name", "number"),
    [
        ("00 开机.bmp", 0),
        ("103_a.bmp", 103),
        ("１２.bmp", 12),
        ("page3.bmp", None),
        ("②.bmp", None),
        ("", None),
    ],
)
def test_leading_number(name, number):
    assert leading_number(name) == number


def test_natural_order():
    names = ["02.bmp", "9.bmp", "10.bmp", "a2.bmp", "A10.bmp", "b.bmp", "②.bmp"]
    assert sorted(names[3:] + names[2::-1], key=natural_key) == names


def test_picture_names():
    names = ["1.BMP", "图 2.Jpeg", "._1.BMP", "Thumbs.db", "CONFIG.txt", "bmp"]
    assert list(filter(is_picture_name, names)) == names[:2]
