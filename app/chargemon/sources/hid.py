"""Chargers that the operating system has enumerated, read through hidapi."""

import os
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from chargemon.reading import Trouble
from chargemon.sources.clocked import with_clock
from chargemon.sources.hidapi import HIDAPI_LOCK, load_hidapi
from chargemon.sources.interface import Charger, ChargerError, Link, Packet
from chargemon.sources.permission import access_remedy
from htcharger.protocol.descriptors import CHARGER_IDS_TEXT, PRODUCT_ID, VENDOR_ID
from htcharger.usb import vhci

# Longer than a report, so that a packet of the wrong length shows as one.
_READ_BYTES = 64
_LISTING_LIFE_S = 1.0
_UDEV_GRACE_S = 1.0
_LONE_PORT = "usb"


class HidLink:
    def __init__(self, device: Any, path: str, is_listed: Callable[[], bool]) -> None:
        self._device = device
        self._path = path
        self._is_listed = is_listed
        self._was_readable = False

    def read(self, timeout_s: float) -> Packet | None:
        try:
            # hidapi takes a time-out of 0 to mean for ever.
            data = self._device.read(_READ_BYTES, max(1, round(timeout_s * 1000)))
        except OSError as error:
            raise self._explain_failed_read() from error
        self._was_readable = True
        return Packet.now(bytes(data)) if data else None

    def close(self) -> None:
        with HIDAPI_LOCK:
            self._device.close()

    def _explain_failed_read(self) -> ChargerError:
        """On Windows, hidapi opens a device that another program holds, with no right to read."""
        if sys.platform == "win32" and not self._was_readable and self._is_listed():
            return ChargerError(
                "The charger is plugged in, but cannot be read. Another program probably has it "
                "open, such as Holtek's own monitor. Quit that program.",
                Trouble.NO_PERMISSION,
            )
        return ChargerError(f"The charger at {self._path} was unplugged.")


class HidSource:
    """Every charger, or the one at `path`. Make it on the main thread, as macOS requires."""

    simulated = False

    def __init__(self, path: str | None = None) -> None:
        self._path = path
        self._hidapi = load_hidapi()
        self._listing: list[Charger] = []
        self._listing_stamp: float | None = None
        self._changed_at = 0.0

    def find(self) -> list[Charger]:
        chargers = self._list()
        if self._path is None:
            advice = "Plug one in, or try the simulated one: chargemon --demo"
            missing = f"No charger (USB ID {CHARGER_IDS_TEXT}) is plugged in. {advice}"
        else:
            path = os.path.realpath(self._path) if sys.platform == "linux" else self._path
            chargers = [charger for charger in chargers if charger.source == f"hid:{path}"]
            missing = f"There is no charger at {self._path}. See which there are: chargemon list"
        if not chargers:
            raise ChargerError(missing)
        return chargers

    def open(self, charger: Charger) -> Link:
        path = charger.source.removeprefix("hid:")
        _wait_for_udev(Path(path))
        device = self._hidapi.device()
        try:
            with HIDAPI_LOCK:
                device.open_path(os.fsencode(path))
        except OSError as error:
            raise _explain_failed_open(path) from error
        link = HidLink(device, path, lambda: path in self._paths())
        return with_clock(link, vhci.address_of(Path(path)))

    def _paths(self) -> set[str]:
        with HIDAPI_LOCK:
            found = self._hidapi.enumerate(VENDOR_ID, PRODUCT_ID)
        return {os.fsdecode(entry["path"]) for entry in found}

    def _list(self) -> list[Charger]:
        """Enumerating takes milliseconds, so Linux does it only after /dev has changed."""
        now = time.monotonic()
        if sys.platform == "linux":
            stamp = Path("/dev").stat().st_mtime
            # A node appears a moment before udev knows it, so look once more a little later.
            if stamp != self._listing_stamp:
                self._changed_at = now
            needs_listing = now - self._changed_at <= _LISTING_LIFE_S
        else:
            stamp = now // _LISTING_LIFE_S
            needs_listing = stamp != self._listing_stamp
        if needs_listing:
            paths = self._paths()
            self._listing = sorted(self._charger_at(path, len(paths) == 1) for path in paths)
            self._listing_stamp = stamp
        return self._listing

    def _charger_at(self, path: str, is_alone: bool) -> Charger:
        """On macOS a path changes at each replug, so a charger that comes alone gets a fixed port.

        It keeps that port for as long as it stays plugged in, whatever joins it.
        """
        source = f"hid:{path}"
        if sys.platform == "darwin":
            known = (charger for charger in self._listing if charger.source == source)
            return next(known, Charger(_LONE_PORT if is_alone else path, source))
        return Charger(_port_of(path), source)


def _port_of(path: str) -> str:
    """The USB port, such as 1-2.3, on Linux. Elsewhere hidapi tells only its own path."""
    if sys.platform == "linux":
        for part in reversed(Path("/sys/class/hidraw", Path(path).name).resolve().parts):
            if re.fullmatch(r"\d+-[\d.]+", part):
                return part
    return path


def _is_forbidden(node: Path) -> bool:
    return sys.platform == "linux" and node.exists() and not os.access(node, os.R_OK | os.W_OK)


def _wait_for_udev(node: Path) -> None:
    """A new node is root's until udev has run its rules. That is no reason to alarm the user."""
    try:
        while _is_forbidden(node) and 0 <= time.time() - node.stat().st_ctime < _UDEV_GRACE_S:
            time.sleep(0.05)
    except FileNotFoundError:
        return


def _explain_failed_open(path: str) -> ChargerError:
    """hidapi says only "open failed"."""
    if _is_forbidden(Path(path)):
        return ChargerError(
            f"No permission to read and write {path}.\n{access_remedy()}", Trouble.NO_PERMISSION
        )
    if sys.platform == "linux" and not Path(path).exists():
        return ChargerError(
            f"{path} is missing: the charger was unplugged, or a container hides it."
        )
    if sys.platform == "darwin":
        return ChargerError(
            f"Cannot open {path}: macOS lets only one program at a time open a charger. "
            "Quit the monitor, or whatever else reads it."
        )
    return ChargerError(f"Cannot open {path}. Close any other program that uses the charger.")
