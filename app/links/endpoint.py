"""The place that a peer connects to, or a port that is opened again when it comes back."""

import time
from contextlib import suppress

from ...protocol.errors import LinkError
from ...protocol.families.base.family import Family
from .base import Link, PortSettings
from .ports import open_link
from .pseudo_terminal import PtyLink
from .sockets import TcpListener


class Endpoint:
    """Give one of `pty`, `tcp` and `port`."""

    def __init__(
        self,
        family: Family,
        pty: bool = False,
        tcp: tuple[str, int] | None = None,
        port: PortSettings | None = None,
    ) -> None:
        self.family, self.port = family, port
        self._tcp = TcpListener(*tcp) if tcp else None
        self.link: Link | None = PtyLink() if pty else open_link(port, family) if port else None
        self.address = self._tcp.address if self._tcp else self.link.name if self.link else ""

    def connect(self, timeout: float) -> bool:
        """Try once to get a link."""
        if self._tcp:
            self.link = self._tcp.accept(timeout)
        else:
            time.sleep(10 * timeout)
            with suppress(LinkError):
                self.link = self.port and open_link(self.port, self.family)
        return self.link is not None

    def hang_up(self) -> None:
        link, self.link = self.link, None
        if link:
            link.close(discard=True)

    def close(self) -> None:
        self.hang_up()
        if self._tcp:
            self._tcp.close()
