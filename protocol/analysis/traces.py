"""The values of some variables over time."""

import csv
import io
import math
import threading
from array import array
from bisect import bisect_right
from collections.abc import Callable, Iterable

import numpy as np

from ..families.base.variables import Variable

MAX_CHANGES = 200_000  # of one variable; then the older half goes


class Trace:
    """Only changes are kept. One thread adds while another reads."""

    def __init__(self, variable: Variable) -> None:
        self.variable, self.held = variable, b""
        self._times, self._values, self._lock = array("d"), array("d"), threading.Lock()

    def sample(self, seconds: float, memory: Callable[[int, int], bytes]) -> None:
        if (held := memory(self.variable.address, self.variable.words)) != self.held:
            with self._lock:
                if len(self._times) >= MAX_CHANGES:
                    del self._times[: MAX_CHANGES // 2], self._values[: MAX_CHANGES // 2]
                self.held = held
                self._times.append(seconds)
                self._values.append(float(self.variable.decode(held)))

    def changes(self, start: float = 0.0, end: float = math.inf) -> tuple[array, array]:
        """Times and values, from the one that held at `start` until `end`."""
        with self._lock:
            part = slice(max(bisect_right(self._times, start) - 1, 0), bisect_right(self._times, end))
            return self._times[part], self._values[part]

    def steps(self, start: float, end: float, slices: int) -> tuple[np.ndarray, np.ndarray]:
        """The corners of a line that keeps each value until the next, and the last until `end`. A long
        trace is cut into `slices` of time, each with only its lowest, highest and last value."""
        times, values = map(np.asarray, self.changes(start, end))
        if not len(times):
            return times, values
        if 3 * slices < len(times):
            edges = np.linspace(max(times[0], start), times[-1], slices)
            firsts = np.union1d([0], np.searchsorted(times, edges))
            kept = np.fmin.reduceat(values, firsts), np.fmax.reduceat(values, firsts)
            values = np.column_stack([*kept, values[np.roll(firsts, -1) - 1]]).ravel()
            times = np.repeat(times[firsts], 3)
        corners = np.append(np.repeat(times, 2)[1:], end)
        return np.maximum(corners, start), np.repeat(values, 2)


def as_csv(traces: Iterable[Trace]) -> bytes:
    """A row for each change. The label starts with the address, so no name is taken for a formula."""
    rows = [
        (seconds, f"0x{trace.variable.label}", value)
        for trace in traces
        for seconds, value in zip(*trace.changes(), strict=True)
    ]
    rows.sort(key=lambda row: row[0])
    writer = csv.writer(text := io.StringIO())
    writer.writerow(["seconds", "variable", "value"])
    writer.writerows((f"{seconds:.4f}", label, f"{value:.15g}") for seconds, label, value in rows)
    return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to read Chinese
