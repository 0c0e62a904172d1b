"""Plugs served chargers into this Linux kernel, and pulls them out, with the system's usbip."""

import os
import platform
import shlex
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from htcharger.errors import UserError
from htcharger.support.child_env import system_environment
from htcharger.usb import vhci
from htcharger.usb.address import Address
from htcharger.usb.client import ChargerConnection
from htcharger.usb.vhci import Attachment

_TIMEOUT_S = 30.0
_PROBE = Path("/sys/bus/usb/drivers_probe")
_INSTALL_USBIP = (
    "apt install usbip (Debian), apt install linux-tools-$(uname -r) (Ubuntu), "
    "dnf install usbip (Fedora) or pacman -S usbip (Arch)"
)
_Found = TypeVar("_Found")


def require_root() -> None:
    if sys.platform != "linux":
        raise UserError(
            "Attaching works on Linux only. On Windows use usbip-win2: "
            "usbip attach -r 127.0.0.1 -b 1-1\n"
            "Or read the charger with no driver: chargemon --source usbip://127.0.0.1"
        )
    if os.geteuid() != 0:
        # sudo has a PATH of its own, with no virtual environment on it.
        program = Path(sys.argv[0]).absolute()
        start = [sys.executable, "-m", "htcharger"] if program.suffix == ".py" else [str(program)]
        raise UserError(f"This needs root. Run: sudo {shlex.join([*start, *sys.argv[1:]])}")


def attach(address: Address) -> Path:
    """Return the charger's hidraw node. One that is attached here already stays attached."""
    usbip = _find_usbip()
    _load_module(address)
    if attached := find_attached(*address):
        _give_back_to_usbhid(attached[0])
    else:
        # This names what is wrong better than usbip would, and keeps other devices out.
        ChargerConnection(address).close()
        where = ["--remote", address.host, "--busid", str(address.busid)]
        if failure := _run(usbip, "--tcp-port", str(address.port), "attach", *where):
            if "no free port" in failure:
                raise UserError(
                    "Every port of the kernel's USB/IP controller is in use. "
                    "Free one with 'vcharger detach', or read the rest with --source usbip://."
                )
            raise UserError(f"usbip could not attach {address.url}: {failure}")
    vhci.share_records(address)  # before the node appears, since a monitor opens it at once
    if node := _wait_for(lambda: _node_of(address)):
        return node
    raise UserError(
        f"{address.url} got no hidraw node in {_TIMEOUT_S:g} s. "
        "Run 'modprobe -a usbhid hid-generic', and see what dmesg says."
    )


def detach(attachment: Attachment) -> None:
    """Return once the kernel has let go of the charger."""
    failure = _run(_find_usbip(), "detach", "--port", str(attachment.vhci_port))
    if failure and attachment in vhci.attached_chargers():
        raise UserError(f"usbip could not detach {attachment.address.url}: {failure}")
    if not _wait_for(lambda: not attachment.hidraw_node()):
        raise UserError(f"The kernel still has {attachment.address.url}. See what dmesg says.")


def find_attached(host: str | None, port: int | None, busid: str | None) -> list[Attachment]:
    """None matches any. A host matches under any of its names."""
    return [
        attachment
        for attachment in vhci.attached_chargers()
        if port in (None, attachment.address.port)
        and busid in (None, attachment.address.busid)
        and (host in (None, attachment.address.host) or _same_host(host, attachment.address.host))
    ]


def _give_back_to_usbhid(attachment: Attachment) -> None:
    """libusb takes the charger from the kernel's driver, and may not hand it back."""
    driver = attachment.driver()
    if driver == "usbfs":
        raise UserError(
            f"{attachment.address.url} is attached, but a program holds it through libusb, "
            "so it has no hidraw node. Close that program, and attach again."
        )
    if driver is None:
        with suppress(OSError):  # it is still being enumerated, and will get its driver
            _PROBE.write_text(attachment.interface.name)


def _same_host(one: str | None, other: str) -> bool:
    try:
        first, second = ({at[4][0] for at in socket.getaddrinfo(host, 0)} for host in (one, other))
    except OSError:
        return False
    return bool(first & second)


def _node_of(address: Address) -> Path | None:
    return next(filter(None, map(Attachment.hidraw_node, find_attached(*address))), None)


def _find_usbip() -> str:
    if usbip := _which("usbip"):
        return usbip
    raise UserError(f"The usbip program is missing. As root, run {_INSTALL_USBIP}.")


def _load_module(address: Address) -> None:
    if vhci.CONTROLLER.exists():
        return
    modprobe = _which("modprobe")
    failure = _run(modprobe, "vhci-hcd") if modprobe else "modprobe is missing (package kmod)"
    if not vhci.CONTROLLER.exists():
        raise UserError(
            f"Cannot load the kernel module vhci-hcd: {failure or 'it gave no controller'}\n"
            "To get the module:\n"
            f"  Ubuntu       sudo apt install linux-modules-extra-{platform.release()}\n"
            "  Fedora       sudo dnf install kernel-modules-extra\n"
            "  Debian       boot linux-image-amd64, not the cloud kernel\n"
            "  A container  attach on the host\n"
            "These need no module:\n"
            f"  chargemon --source {address.url}\n"
            "  vcharger run -- COMMAND   (gives your own program a virtual charger)"
        )


def _which(program: str) -> str | None:
    return shutil.which(program) or shutil.which(program, path="/usr/sbin:/sbin")


def _run(*command: str) -> str | None:
    """Return the program's error message, on one line, if it fails."""
    try:
        result = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            env=system_environment(),
            timeout=_TIMEOUT_S,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return f"no answer in {_TIMEOUT_S:g} s"
    if result.returncode:
        return " ".join((result.stderr or result.stdout).split()) or f"status {result.returncode}"
    return None


def _wait_for(look: Callable[[], _Found]) -> _Found:
    deadline_s = time.monotonic() + _TIMEOUT_S
    while not (found := look()) and time.monotonic() < deadline_s:
        time.sleep(0.05)
    return found
