"""socket:// links, and the TCP port that the emulator listens on.

pyserial's own socket class reads a byte at a time, sleeps on closing and delays small writes.
"""

import select
import socket
import sys
import time
from contextlib import suppress
from urllib.parse import urlsplit

from ...protocol.errors import LinkError
from ...protocol.i18n import tr
from .base import Link

_CONNECT_TIME = 3.0
_SHORT_WAIT = 0.005


class SocketLink(Link):
    buffer = 256 * 1024  # ours, the network's and a serial server's

    def __init__(self, connection: socket.socket, name: str, baud: int) -> None:
        self._socket, self.name, self.baud = connection, name, baud
        connection.setblocking(False)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 16 * 1024)
        self.has_wire = False  # closing hands the rest to the network, so there is nothing to wait for

    @classmethod
    def connect(cls, url: str, baud: int) -> "SocketLink":
        try:
            parts = urlsplit(url)
            if not parts.hostname or not parts.port:
                raise ValueError(url)
            return cls(socket.create_connection((parts.hostname, parts.port), _CONNECT_TIME), url, baud)
        except ValueError:
            raise LinkError(
                tr("{port} is not an address; write it as socket://HOST:PORT.", port=url)
            ) from None
        except OSError as error:
            problem = tr("{port} cannot be reached ({reason}); check that its server is running.")
            raise LinkError(problem.format(port=url, reason=error.strerror or error)) from error

    def _gone(self) -> LinkError:
        return LinkError(tr("{port} closed the connection; check its server.", port=self.name))

    def write(self, data: bytes) -> int:
        try:
            return self._socket.send(data)
        except BlockingIOError:
            select.select([], [self._socket], [], 0.02)
            return 0
        except OSError as error:
            raise self._gone() from error

    def read(self, timeout: float) -> bytes:
        try:
            # Windows' select would wait for its next 15.6 ms tick, and a short silence would pass unseen.
            if sys.platform == "win32" and 0 < timeout < _SHORT_WAIT:
                if not select.select([self._socket], [], [], 0)[0]:
                    time.sleep(min(timeout, 0.001))
                timeout = 0
            if not select.select([self._socket], [], [], timeout)[0]:
                return b""
            data = self._socket.recv(4096)
        except (OSError, ValueError) as error:
            raise self._gone() from error
        if not data:
            raise self._gone()
        return data

    def close(self, discard: bool = False) -> None:
        # Closing with replies unread would reset the connection, and the peer would lose what we sent last.
        deadline = time.perf_counter() + (0 if discard else 1)
        with suppress(OSError, LinkError):
            self._socket.shutdown(socket.SHUT_WR)
            while time.perf_counter() < deadline:
                self.read(0.05)
        self._socket.close()


class TcpListener:
    def __init__(self, host: str, port: int) -> None:
        try:
            family = socket.AF_INET6 if ":" in host else socket.AF_INET
            self._socket = socket.create_server((host, port), family=family)
        except (OSError, OverflowError, TypeError) as error:
            problem = tr(
                "Cannot listen on {host} port {port} ({reason}); choose another, or 0 for a free one."
            )
            raise LinkError(
                problem.format(host=host, port=port, reason=getattr(error, "strerror", error))
            ) from error
        self.address = f"socket://{f'[{host}]' if ':' in host else host}:{self._socket.getsockname()[1]}"

    def accept(self, timeout: float) -> SocketLink | None:
        with suppress(OSError):
            if select.select([self._socket], [], [], timeout)[0]:
                return SocketLink(self._socket.accept()[0], self.address, 0)
        return None

    def close(self) -> None:
        self._socket.close()
