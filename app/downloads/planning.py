"""Planning in a thread of its own, ahead of the line, once for any number of ports."""

import threading
from collections.abc import Iterator, Sequence

from ...protocol.families.base.family import Family
from ...protocol.families.base.features import FontFile
from ...protocol.families.base.pictures import Options, Page, Plan
from ...protocol.jobs.download import DownloadSet
from ...protocol.steps import Job


class Planning:
    """Starts at once. `ready` grows as pictures are planned, and may be read from any thread."""

    def __init__(self, family: Family, pages: Sequence[Page], options: Options) -> None:
        self.family, self.pictures = family, family.need_pictures()
        self.pages, self.options = pages, options
        self.ready: list[Plan] = []
        self.finished = threading.Event()
        self.error: Exception | None = None
        self._stop = threading.Event()
        threading.Thread(target=self._plan, name="planner", daemon=True).start()

    def __enter__(self) -> "Planning":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _plan(self) -> None:
        try:
            for plan in self.pictures.plan(self.pages, self.options):
                self.ready.append(plan)
                if self._stop.is_set():
                    break
        except Exception as error:  # handed to whoever waits for the plans
            self.error = error
        finally:
            self.finished.set()

    def stop(self) -> None:
        """Give up after the picture in hand. No download may be using the plans."""
        self._stop.set()

    def plans(self) -> Iterator[Plan | None]:
        """For one download: each plan in turn, and None whenever the next is not ready."""
        taken = 0
        while taken < len(self.pages):
            finished = self.finished.is_set()
            if taken < len(self.ready):
                yield self.ready[taken]
                taken += 1
            elif finished:
                raise self.error or RuntimeError("planning was stopped while a download needed it")
            else:
                yield None

    def download(self, fonts: Sequence[FontFile] = ()) -> Job[None]:
        """A job that sends the pictures, and then these fonts; make one for each port."""
        return DownloadSet(self.pages, fonts).download(self.family, self.plans(), self.options)

    def sizes(self) -> tuple[int, int]:
        """Bytes planned and raw, for the pictures ready so far."""
        ready = list(self.ready)
        return sum(plan.size for plan in ready), sum(plan.raw_size for plan in ready)
