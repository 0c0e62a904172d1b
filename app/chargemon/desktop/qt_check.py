"""Loads Qt safely: explains a missing display or library before Qt aborts, and handles Ctrl-C."""

import ctypes
import os
import signal
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from shutil import which

from chargemon.installation import require_full
from htcharger.errors import UserError
from htcharger.support.program import INTERRUPTED_STATUS
from htcharger.support.terminal import reinstall_command

# The libraries that PySide6's wheels take from the system, with their Debian packages.
BASE_LIBRARIES = {
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}
WAYLAND_LIBRARIES = {
    "libwayland-client.so.0": "libwayland-client0",
    "libwayland-cursor.so.0": "libwayland-cursor0",
}
_PLATFORM_LIBRARIES = {"xcb": X11_LIBRARIES, "wayland": WAYLAND_LIBRARIES}


def has_display() -> bool:
    return sys.platform != "linux" or _platform() is not None


def require_display() -> None:
    """Raise UserError unless Qt can open a window."""
    require_full()
    if not has_display():
        names = [
            f"{n}={os.environ[n]}" for n in ("DISPLAY", "WAYLAND_DISPLAY") if os.environ.get(n)
        ]
        cause = f"{' and '.join(names)} gives no connection" if names else "DISPLAY is not set"
        raise UserError(
            f"There is no display ({cause}).\n"
            "Run this on a desktop, or use the terminal: chargemon watch"
        )
    require_libraries()


def require_libraries() -> None:
    """Raise UserError unless Qt can load, and can reach the display if there is one."""
    require_full()
    if not find_spec("PySide6"):
        raise UserError(f"PySide6 is missing.\nRun: {reinstall_command('PySide6-Essentials')}")
    if sys.platform != "linux":
        return
    needed = BASE_LIBRARIES | _PLATFORM_LIBRARIES.get(_platform() or "", {})
    if missing := [name for name in needed if not _load(name)]:
        raise UserError(
            f"Qt needs system libraries that are missing: {', '.join(missing)}.\n"
            f"Install them with: {_install_command(missing, (needed[name] for name in missing))}"
        )


def _install_command(libraries: list[str], debian_packages: Iterable[str]) -> str:
    for manager in ("dnf", "zypper"):
        if which(manager) and not which("apt"):
            return f"sudo {manager} install " + " ".join(f"'{one}()(64bit)'" for one in libraries)
    return f"sudo apt install {' '.join(debian_packages)}"


def _platform() -> str | None:
    """The first Qt platform plugin that has something to draw on."""
    for choice in (os.environ.get("QT_QPA_PLATFORM") or "wayland;xcb").split(";"):
        name = choice.partition(":")[0]
        if name.startswith("wayland"):
            socket = os.environ.get("WAYLAND_DISPLAY")
            if socket and Path(os.environ.get("XDG_RUNTIME_DIR", "/"), socket).exists():
                return "wayland"
        elif name != "xcb" or _x_server_answers(os.environ.get("DISPLAY", "")):
            return name
    return None


@cache
def _x_server_answers(display: str) -> bool:
    if not display:
        return False
    if (xcb := _load("libxcb.so.1")) is None:
        return True  # the missing library is the thing to report
    xcb.xcb_connect.restype = ctypes.c_void_p
    # The connection stays open: a bare X server resets when its last client leaves.
    connection = xcb.xcb_connect(os.fsencode(display), None)
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(connection))


def _load(library: str) -> ctypes.CDLL | None:
    try:
        return ctypes.CDLL(library)
    except OSError:
        return None


@contextmanager
def exiting_on_interrupt() -> Iterator[None]:
    """Ctrl-C ends the process at once, so the block must start nothing that needs cleaning up.

    A KeyboardInterrupt that is raised while PySide sets up a class is swallowed, or crashes it.
    """
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED_STATUS))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
