"""Sends udev's events to the monitors in a test bed.

umockdev turns each monitor into a datagram socket in the bed's folder. Such a socket holds only ten
events, and umockdev's own sender aborts the process at the eleventh. Here the rest wait their turn.
"""

import itertools
import socket
import struct
import threading
from collections import deque
from contextlib import suppress
from pathlib import Path

from htcharger.testing.sysfs import Device

_KEPT_EVENTS = 10_000
_RETRY_S = 0.01
_MAGIC = 0xFEEDCAFE
_HEADER_SIZE = 40


class Uevents:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._numbers = itertools.count(1)
        self._unsent: dict[Path, deque[bytes]] = {}
        self._changed = threading.Condition()
        self._is_closed = False
        self._thread = threading.Thread(target=self._retry, name="uevents", daemon=True)
        self._thread.start()

    def send(self, action: str, device: Device) -> None:
        message = _pack(action, device, next(self._numbers))
        with self._changed:
            for monitor in self._root.glob("event[0-9]*"):
                self._unsent.setdefault(monitor, deque(maxlen=_KEPT_EVENTS)).append(message)
            self._flush()
            self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            self._changed.notify()
        self._thread.join()

    def _retry(self) -> None:
        with self._changed:
            while not self._is_closed:
                self._flush()
                self._changed.wait(_RETRY_S if self._unsent else None)

    def _flush(self) -> None:
        for monitor, messages in list(self._unsent.items()):
            # Any error but a full queue means that the monitor has gone.
            with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sock:
                try:
                    while messages:
                        sock.sendto(messages[0], socket.MSG_DONTWAIT, bytes(monitor))
                        messages.popleft()
                except BlockingIOError:
                    continue
            del self._unsent[monitor]


def _pack(action: str, device: Device, number: int) -> bytes:
    """As libudev's monitors expect it. They filter by the hashes, before reading the text."""
    properties = {"ACTION": action, "DEVPATH": device.devpath, "SUBSYSTEM": device.subsystem}
    properties |= {"SEQNUM": str(number), **device.properties}
    text = "".join(f"{name}={value}\0" for name, value in properties.items()).encode()
    devtype = device.properties.get("DEVTYPE")
    return b"".join(
        [
            struct.pack(">8sI", b"libudev", _MAGIC),
            struct.pack("=3I", _HEADER_SIZE, _HEADER_SIZE, len(text)),
            struct.pack(">2I8x", _murmur2(device.subsystem), _murmur2(devtype) if devtype else 0),
            text,
        ]
    )


def _murmur2(text: str) -> int:
    """Austin Appleby's MurmurHash2, with the seed 0."""

    def mix(value: int) -> int:
        return value * 0x5BD1E995 & 0xFFFFFFFF

    data = text.encode()
    whole = len(data) - len(data) % 4
    result = len(data)
    for (word,) in struct.iter_unpack("=I", data[:whole]):
        result = mix(result) ^ mix(mix(word) ^ mix(word) >> 24)
    if tail := data[whole:]:
        result = mix(result ^ int.from_bytes(tail, "little"))
    result = mix(result ^ result >> 13)
    return result ^ result >> 15
