"""What every kind of trace is read into."""

from typing import NamedTuple


class Device(NamedTuple):
    """`place` is the tool's own name for it. `ids` are the vendor and the product, if known."""

    place: str
    ids: tuple[int, int] | None


class Heard(NamedTuple):
    device: Device
    t_s: float
    data: bytes
