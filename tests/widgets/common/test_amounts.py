from dwin_da.widgets.common.amounts import time_left


def test_time_left_follows_the_pace_so_far():
    assert time_left(30, 0.25) == "1 min 30 s left"
    assert time_left(0.2, 0.25) == time_left(30, 0) == ""
