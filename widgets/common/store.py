"""What widgets may use of the settings."""

from typing import Any, Protocol, TypeVar

T = TypeVar("T")


class Store(Protocol):
    """Settings that are kept between runs."""

    def get(self, section: str, key: str, default: T) -> T: ...
    def set(self, section: str, key: str, value: Any) -> None: ...
