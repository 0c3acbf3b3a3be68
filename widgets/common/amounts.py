"""Sizes and times in words."""

from ...protocol.i18n import tr


def size_words(count: int) -> str:
    if count < 10_000:
        return tr("{count} {count:byte|bytes}", count=count)
    return f"{count / 1e3:.0f} kB" if count < 999_500 else f"{count / 1e6:.2f} MB"


def time_words(seconds: float) -> str:
    minutes, rest = divmod(max(round(seconds), 1), 60)
    if minutes >= 60:
        return tr("{hours} h {minutes} min", hours=minutes // 60, minutes=minutes % 60)
    if minutes:
        return tr("{minutes} min {seconds} s", minutes=minutes, seconds=rest)
    return tr("{seconds} s", seconds=rest)


def time_left(elapsed: float, fraction: float) -> str:
    """Empty until there is enough to go by."""
    if elapsed < 1 or not 0.005 < fraction < 1:
        return ""
    return tr("{time} left", time=time_words(elapsed * (1 - fraction) / fraction))
