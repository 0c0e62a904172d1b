"""The little of libumockdev that we use. With ctypes, it needs no compiler and no PyGObject.

A program that preloads umockdev's library sees a test bed's folder in place of /sys and /dev, and
its calls on a device node come to us, on a thread of the test bed's.
"""

import ctypes
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from ctypes import c_char_p, c_int, c_long, c_size_t, c_ulong, c_void_p
from functools import cache
from pathlib import Path
from typing import Any, Protocol

from htcharger.errors import UserError

PRELOAD = "libumockdev-preload.so.0"
_WITHOUT_IT = "Or use the pytest fixture virtual_hid, or 'vcharger serve'."
_LONGEST_TMPDIR = 60  # its sockets lie 35 characters deeper, and a socket's path ends at 107
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "umockdev_testbed_new": (c_void_p,),
    "umockdev_testbed_get_root_dir": (c_char_p, c_void_p),
    "umockdev_testbed_attach_ioctl": (c_int, c_void_p, c_char_p, c_void_p, c_void_p),
    "umockdev_ioctl_base_new": (c_void_p,),
    "umockdev_ioctl_client_get_request": (c_ulong, c_void_p),
    "umockdev_ioctl_client_get_arg": (c_void_p, c_void_p),
    "umockdev_ioctl_client_complete": (None, c_void_p, c_long, c_int),
    "umockdev_ioctl_data_resolve": (c_void_p, c_void_p, c_size_t, c_size_t, c_void_p),
    "umockdev_ioctl_data_update": (None, c_void_p, c_size_t, c_char_p, c_int),
    "g_signal_connect_data": (c_ulong, c_void_p, c_char_p, c_void_p, c_void_p, c_void_p, c_int),
    "g_object_unref": (None, c_void_p),
}
_Callback = ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p, c_void_p)
_PASS_ON = -100  # the result that has the program make its call on the real file


class _IoctlData(ctypes.Structure):
    _fields_ = (("gobject", c_void_p * 3), ("data", c_void_p), ("size", c_int))


@cache
def library() -> ctypes.CDLL:
    """Raises UserError, with the remedy, if umockdev is not to be had."""
    if sys.platform != "linux":
        raise UserError(f"'vcharger run' works on Linux only, which includes WSL. {_WITHOUT_IT}")
    if not shutil.which("umockdev-wrapper"):  # it comes with the library to preload
        raise UserError(
            "'vcharger run' needs umockdev 0.16 or later. As root, run apt install umockdev "
            "(Debian, Ubuntu), dnf install umockdev (Fedora) or pacman -S umockdev (Arch). "
            + _WITHOUT_IT
        )
    try:
        loaded = ctypes.CDLL("libumockdev.so.0")
        for name, (result, *arguments) in _SIGNATURES.items():
            function = getattr(loaded, name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError) as error:
        # A bundle's loader wraps the system's message in advice for its own developers.
        raise UserError(
            f"umockdev is installed, but its library does not load: {error.__cause__ or error}.\n"
            f"Check that its version is 0.16 or later. {_WITHOUT_IT}"
        ) from error
    return loaded


class Call:
    """A program's read, write or ioctl. `file` tells one opening of the node from another."""

    def __init__(self, client: int) -> None:
        self.file = client
        self.request: int = library().umockdev_ioctl_client_get_request(client)
        self._data = library().umockdev_ioctl_client_get_arg(client)

    def follow_pointer(self, size: int) -> None:
        """Make the buffer that of an ioctl, whose argument points to this many bytes."""
        self._data = library().umockdev_ioctl_data_resolve(self._data, 0, size, None)
        if self._data:
            library().g_object_unref(self._data)  # the argument holds it until the call ends

    @property
    def buffer(self) -> bytes:
        if not self._data:
            return b""
        data = _IoctlData.from_address(self._data)
        return ctypes.string_at(data.data, data.size)

    def fill(self, content: bytes) -> int:
        """Put as much as fits into the buffer, and return how much that is."""
        if content := content[: len(self.buffer)]:
            library().umockdev_ioctl_data_update(self._data, 0, content, len(content))
        return len(content)


class Handler(Protocol):
    """An answer is the call's result, an OSError raised, or None to pass it to the real file."""

    def opened(self, file: int) -> None: ...
    def read(self, call: Call) -> int | None: ...
    def write(self, call: Call) -> int | None: ...
    def ioctl(self, call: Call) -> int | None: ...


class Testbed:
    """A temporary folder, and the thread that answers for its nodes."""

    def __init__(self) -> None:
        os.environ["TMPDIR"] = _usable_tmpdir()
        self._testbed = library().umockdev_testbed_new()
        self.root = Path(os.fsdecode(library().umockdev_testbed_get_root_dir(self._testbed)))
        (self.root / "dev").mkdir(exist_ok=True)
        self._callbacks: list[object] = []
        # Its own catch-all would refuse the ioctls of every real device, such as /dev/tty.
        (self.root / "ioctl/_default").unlink(missing_ok=True)
        self._attach(b"_default", {b"handle-ioctl": lambda client: _answer(client, lambda _: None)})

    def close(self) -> None:
        """Remove the folder."""
        library().g_object_unref(self._testbed)

    def handle(self, node: Path, handler: Handler) -> None:
        actions: dict[bytes, Callable[[int], None]] = {
            b"client-connected": handler.opened,
            b"handle-read": lambda client: _answer(client, handler.read),
            b"handle-write": lambda client: _answer(client, handler.write),
            b"handle-ioctl": lambda client: _answer(client, handler.ioctl),
        }
        self._attach(bytes(node), actions)

    def _attach(self, node: bytes, actions: dict[bytes, Callable[[int], None]]) -> None:
        base = library().umockdev_ioctl_base_new()
        for signal, action in actions.items():
            callback = _Callback(lambda _base, client, _data, action=action: action(client) or 1)
            self._callbacks.append(callback)  # ctypes frees one that Python no longer holds
            library().g_signal_connect_data(base, signal, callback, None, None, 0)
        library().umockdev_testbed_attach_ioctl(self._testbed, node, base, None)


def _usable_tmpdir() -> str:
    """umockdev aborts the process if it cannot make its folder and its sockets."""
    for folder in map(os.path.realpath, [os.environ.get("TMPDIR") or "/tmp", "/tmp", "/var/tmp"]):
        if len(os.fsencode(folder)) <= _LONGEST_TMPDIR:
            with suppress(OSError), tempfile.TemporaryDirectory(dir=folder):
                return folder
    raise UserError(
        "'vcharger run' cannot make its temporary folder. Set TMPDIR to a folder that you can "
        f"write to, with a path of at most {_LONGEST_TMPDIR} characters."
    )


def _answer(client: int, handle: Callable[[Call], int | None]) -> None:
    try:
        result, number = handle(Call(client)), 0
    except OSError as error:
        result, number = -1, error.errno or 0
    library().umockdev_ioctl_client_complete(client, _PASS_ON if result is None else result, number)
