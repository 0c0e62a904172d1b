"""A real Linux kernel for tests: Debian's own, booted in QEMU's software emulation.

    with Guest() as guest:
        server = guest.start([*VCHARGER, "serve"])
        server.wait_for_output("Serving")
        node = guest.run([*VCHARGER, "attach"]).stdout

The guest's root is this machine's, so every installed program and this checkout are there under
their usual paths. It can write anywhere, but only to its own memory. It has no network card.
A command is a list of words or a line for /bin/sh, and runs as root unless `user` is given.
"""

import json
import os
import platform
import shlex
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.support.commands import ROOT
from tests.system.guest_image import PROGRAMS, cached_kernel, write_bytecode, write_initrd

QEMU = "qemu-system-x86_64"
PATIENCE_S = 600
"""How long anything may take in real time. A loaded machine emulates very slowly."""

GUEST_MARKS = [
    pytest.mark.needs(QEMU, "usbip", *PROGRAMS),
    pytest.mark.skipif(platform.machine() != "x86_64", reason="the guest runs x86-64 programs"),
    pytest.mark.timeout(3 * PATIENCE_S),
]
"""For a module's `pytestmark`."""

_KERNEL_OPTIONS = (
    *("console=ttyS0", "quiet", "panic=-1"),
    # With each program at the same address as last time, QEMU reuses what it has translated.
    "norandmaps",
    # Self-tests, calibration loops and hardening are slow under emulation.
    *("cryptomgr.notests", "no_timer_check", "tsc_early_khz=1000000", "lpj=4000000"),
    *("mitigations=off", "init_on_alloc=0", "audit=0"),
)


class Guest:
    def __enter__(self):
        kernel = cached_kernel()
        with ExitStack() as stack:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="guest-")))
            self._console = folder / "console"
            self._bytecode = folder / "bytecode"
            write_bytecode(self._bytecode)
            needed = [ROOT, Path(sys.prefix), Path(sys.base_prefix), folder, kernel.modules]
            python = [sys.executable, "-I", "-X", "utf8", "-X", f"pycache_prefix={self._bytecode}"]
            agent = [*python, str(Path(__file__).with_name("guest_agent.py"))]
            write_initrd(folder / "initrd", kernel, needed, agent)
            ours, theirs = socket.socketpair()
            ours.settimeout(PATIENCE_S)
            with ours, theirs, self._console.open("ab") as console:
                self._channel = stack.enter_context(ours.makefile("rw", encoding="utf-8"))
                qemu = subprocess.Popen(
                    _qemu_command(kernel.image, folder / "initrd", theirs.fileno()),
                    pass_fds=[theirs.fileno()],
                    stdin=subprocess.DEVNULL,
                    stdout=console,
                    stderr=console,
                )
            stack.callback(qemu.wait)
            stack.callback(qemu.kill)
            self._hear()
            self._running = stack.pop_all()
        return self

    def __exit__(self, *exception):
        self._running.close()

    def run(self, command, *, user=None, env=None, check=True):
        """Run a command to its end, and return a CompletedProcess with text."""
        result = self.start(command, user=user, env=env).wait()
        assert not (check and result.returncode), f"failed in the guest: {result}"
        return result

    def start(self, command, *, user=None, env=None):
        words = ["/bin/sh", "-c", command] if isinstance(command, str) else list(map(str, command))
        path = os.pathsep.join([str(Path(sys.executable).parent), "/usr/sbin:/usr/bin:/sbin:/bin"])
        home = f"/run/home/{user or 'root'}"
        usual = {"PATH": path, "HOME": home, "LANG": "C.UTF-8"}
        env = {**usual, "PYTHONPYCACHEPREFIX": str(self._bytecode), **(env or {})}
        pid = self.call("start", words=words, user=user, env=env, home=home)
        return GuestProcess(self, pid, words)

    def read_bytes(self, path):
        return bytes.fromhex(self.call("read", path=str(path)))

    def wait_for(self, condition, what):
        """Return the condition's first true value."""
        deadline = time.monotonic() + PATIENCE_S
        while not (value := condition()):
            assert time.monotonic() < deadline, f"gave up waiting for {what}"
            self.call("sleep", seconds=0.05)  # by its own clock, so a busy guest is asked less
        return value

    def call(self, name, **arguments):
        """Call a function of guest_agent.py."""
        self._channel.write(json.dumps([name, arguments]) + "\n")
        self._channel.flush()
        return self._hear()

    def _hear(self):
        try:
            line = self._channel.readline()
        except OSError:
            line = ""
        assert line, f"the guest stopped answering:\n{self._console.read_text(errors='replace')}"
        result, error = json.loads(line)
        assert not error, f"in the guest: {error}"
        return result


class GuestProcess:
    """A command in the guest. As a context manager it is killed at the end."""

    def __init__(self, guest, pid, words):
        self._guest = guest
        self._pid = pid
        self._words = words

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.stop(signal.SIGKILL)

    def poll(self):
        """A CompletedProcess with the output so far. Its returncode is None while it runs."""
        return subprocess.CompletedProcess(self._words, *self._guest.call("poll", pid=self._pid))

    def wait(self):
        return self.wait_until(lambda result: result.returncode is not None, "its end")

    def wait_for_output(self, text):
        return self.wait_until(lambda result: text in result.stdout + result.stderr, repr(text))

    def wait_until(self, condition, what):
        """Return the first `poll` that meets the condition. Fails if the command ends first."""

        def met():
            result = self.poll()
            if condition(result):
                return result
            assert result.returncode is None, f"ended before {what}: {result}"
            return None

        return self._guest.wait_for(met, f"{what} from {shlex.join(self._words)}")

    def stop(self, signal_number=signal.SIGTERM):
        self._guest.call("send_signal", pid=self._pid, number=signal_number)
        return self.wait()


def _qemu_command(image, initrd, channel_fd):
    return [
        *(QEMU, "-nodefaults", "-display", "none", "-no-reboot", "-serial", "stdio"),
        *("-accel", "tcg", "-cpu", "max", "-m", "1536"),
        # While the guest is busy its clock counts instructions, not real time. So load on this
        # machine slows the guest down, but makes nothing in it time out.
        *("-icount", "shift=0"),
        *("-kernel", image, "-initrd", initrd),
        *("-append", " ".join(_KERNEL_OPTIONS)),
        "-virtfs",
        "local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap",
        *("-chardev", f"socket,id=agent,fd={channel_fd}"),
        *("-device", "virtio-serial-pci", "-device", "virtserialport,chardev=agent"),
    ]
