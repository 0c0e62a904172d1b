"""Turns the text of --source into a source."""

from pathlib import Path

from chargemon.sources.interface import Source
from htcharger.errors import UsageError


def parse_source(text: str, *, speed: float | None = None) -> Source:
    """`speed` is a replay's pace. Each kind is imported only when asked for."""
    kind, colon, rest = text.strip().partition(":")
    kind = kind.lower()
    if kind == "replay" and rest:
        from chargemon.sources.replay import ReplaySource

        return ReplaySource(Path(rest).expanduser(), 1.0 if speed is None else speed)
    if speed is not None:
        raise UsageError("--speed is for a replay. A live charger keeps its own pace.")
    if kind == "hid" and (rest or not colon):
        from chargemon.sources.hid import HidSource

        return HidSource(rest or None)
    if kind == "usbip" and rest.startswith("//"):
        from chargemon.sources.usbip import UsbipSource

        return UsbipSource(f"usbip:{rest}")
    raise UsageError(
        f"{text!r} is not a source. Use hid, hid:PATH, usbip://HOST[:PORT][/BUSID] or replay:FILE."
    )
