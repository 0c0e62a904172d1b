"""Turns the text of --source into a source."""

from chargemon.folders import with_home
from chargemon.sources.hid import HidSource
from chargemon.sources.interface import Source
from chargemon.sources.usbip import UsbipSource
from htcharger.errors import UsageError


def parse_source(text: str, *, speed: float | None = None) -> Source:
    """`speed` is a replay's pace."""
    kind, colon, rest = text.strip().partition(":")
    kind = kind.lower()
    if kind == "replay" and rest:
        from chargemon.sources.replay import ReplaySource  # it would slow every start

        return ReplaySource(with_home(rest), 1.0 if speed is None else speed)
    if speed is not None:
        raise UsageError("--speed is for a replay. A live charger keeps its own pace.")
    if kind == "hid" and (rest or not colon):
        return HidSource(rest or None)
    if kind == "usbip" and rest.startswith("//"):
        return UsbipSource(f"usbip:{rest}")
    raise UsageError(
        f"{text!r} is not a source. Use hid, hid:PATH, usbip://HOST[:PORT][/BUSID] or replay:FILE."
    )
