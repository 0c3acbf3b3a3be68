"""The PC between firmware and a real screen. Bytes pass at once; the emulator follows in its own time."""

import queue
import threading
import time
from contextlib import suppress
from typing import Any

from ...protocol.commands.table import Frame
from ...protocol.errors import LinkError
from ...protocol.formats.chunks import Direction
from ...protocol.framing.text_lines import TextLines
from ...protocol.screen.emulator import Emulator
from ..links.base import PortSettings
from ..links.endpoint import Endpoint
from ..links.traffic import Traffic
from .server import STRETCH, Server

_WAIT = 0.01
_MOST_WAITING = 1 << 20  # bytes for an end that does not read; after that the other end is held up


class Forwarder(Server):
    answers = False

    def __init__(self, emulator: Emulator, screen: PortSettings, **where: Any) -> None:
        self.screen = Endpoint(emulator.family, port=screen)
        try:
            super().__init__(emulator, **where)
            self._take_baud(self.screen)
        except LinkError:
            self.screen.close()
            raise
        self._passed: queue.SimpleQueue[tuple[Direction, float, bytes]] = queue.SimpleQueue()
        self._readers = {"TX": self._traffic, "RX": Traffic(TextLines(self._replies, True), 2 * _WAIT)}
        self._last = {"TX": 0.0, "RX": 0.0}  # when bytes passed
        self._ending = threading.Event()
        self._carriers = [
            threading.Thread(target=self._carry, args=way, name="forward", daemon=True)
            for way in (("TX", self.end, self.screen), ("RX", self.screen, self.end))
        ]

    def serve(self, stop: threading.Event) -> None:
        for carrier in self._carriers:
            carrier.start()
        super().serve(stop)

    def close(self) -> None:
        self._ending.set()
        for carrier in filter(threading.Thread.is_alive, self._carriers):
            carrier.join()
        while self._turn(0):
            pass
        self._show("RX", self._readers["RX"].pause(float("inf")))
        if link := self.screen.link:
            link.close()  # without discarding what is still on its way
            self.screen.link = None
        super().close()

    def _carry(self, direction: Direction, source: Endpoint, target: Endpoint) -> None:
        """Only the thread that reads an end opens and closes it."""
        waiting = bytearray()
        while not self._ending.is_set():
            try:
                if (link := source.link) is None:
                    if source.connect(0 if waiting else _WAIT):
                        self._take_baud(source)
                elif len(waiting) > _MOST_WAITING:
                    time.sleep(_WAIT)
                elif data := link.read(0.001 if waiting else _WAIT):
                    waiting += data
                    self._passed.put((direction, time.perf_counter(), data))
            except LinkError as error:
                if source.port:
                    self.notify(str(error))
                source.hang_up()
            if waiting:
                taken = len(waiting)  # with nobody there they are lost, as on a wire
                with suppress(LinkError, OSError, ValueError):  # the other thread may just have closed it
                    if link := target.link:
                        taken = link.write(bytes(waiting[:16384]))
                del waiting[:taken]

    def _turn(self, timeout: float) -> bool:
        try:
            direction, when, data = self._passed.get(timeout=timeout)
        except queue.Empty:
            direction, when, data = "TX", time.perf_counter(), b""
        for way in "TX", "RX":
            reader, silence = self._readers[way], when - self._last[way]
            if reader.waiting and silence >= reader.shortest:
                with self.lock:
                    self._show(way, reader.pause(silence * STRETCH))
        if data:
            self._last[direction] = when
            for frames in self._readers[direction].feed_shared(data, self.lock):
                with self.lock:
                    self._show(direction, frames)
        return bool(data)

    def _show(self, direction: Direction, frames: list[Frame]) -> None:
        for frame in frames:
            if direction == "RX":
                self.emulator.hear(frame)
            elif baud := self.family.baud_after(frame):
                self._change_baud(baud, len(frame.raw))
            self._heard(direction, frame)
        if direction == "RX":
            self.emulator.take_output()  # the real screen's are the ones that count

    def _change_baud(self, baud: int, size: int) -> None:
        links = [end.link for end in (self.end, self.screen) if end.link and end.link.baud not in (0, baud)]
        if links:
            time.sleep(links[-1].wire_time(self.family, size) + _WAIT)  # the frame leaves at the old rate
        for link in links:
            try:
                link.set_baud(baud)
            except LinkError as error:
                self.notify(str(error))
