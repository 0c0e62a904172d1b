"""A real session of Plasma 6 or GNOME 48, as the user nobody, with only a loopback network.

The desktops are Debian 13's, in a chroot. They are fetched once, into .venv/debian13/desktops.
"""

import os
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

from tests.platforms import debian13
from tests.support.commands import ROOT, run, wait_for
from tests.system.desktop import Desktop

NEEDS = (*debian13.NEEDS, "unshare", "nsenter")
PACKAGES = """
    xvfb xwayland xdotool dbus dbus-daemon libglib2.0-bin xfce4-power-manager
    iproute2 util-linux sed grep findutils mawk tzdata
    libgl1-mesa-dri libglx-mesa0 libegl-mesa0 librsvg2-common libxcb-cursor0
    libsqlite3-0 libbz2-1.0 libreadline8t64 libffi8
    plasma-desktop plasma-workspace kwin-x11 kwin-wayland kde-cli-tools breeze-icon-theme powerdevil
    gnome-shell gnome-session gnome-session-xsession gnome-shell-extension-appindicator gjs
    fonts-cantarell xdg-desktop-portal-gnome xdg-desktop-portal-gtk
"""
_STAGES = ["bash", str(Path(__file__).with_suffix(".sh")), "in_chroot"]
# When the first process of these namespaces ends, so do all the others.
_APART = ["unshare", "--mount", "--pid", "--ipc", "--kill-child"]
_NOBODY = "65534"
_SCREEN = ":7"


class Session(Desktop):
    """`folder` is the user's home. A Wayland desktop is nested in the X screen, and fills it."""

    def __init__(self, name, protocol, folder, stack):
        self.name, self.is_wayland = name, protocol == "wayland"
        self.folder, self._programs = folder, []
        variables = {
            "CHROOT": str(debian13.debian13_root("desktops", PACKAGES.split())),
            "SHARED": "\n".join(map(str, (ROOT, sys.base_prefix, sys.prefix, folder))),
            "PATH": f"{Path(sys.executable).parent}:/usr/bin:/usr/sbin",
            "HOME": str(folder),
            "USER": "nobody",
            "LANG": "C.UTF-8",
            "DISPLAY": _SCREEN,
            "XDG_RUNTIME_DIR": "/run/user",
        }
        log = stack.enter_context((folder / "session.log").open("w"))
        command = [*_APART, "--net", *_STAGES, "boot", name, protocol]
        outer = subprocess.Popen(command, env=variables, stdout=log, stderr=log)
        stack.callback(outer.wait)
        stack.callback(outer.kill)
        wait_for(lambda: (folder / "env").exists() or outer.poll(), "the desktop", timeout_s=120)
        assert outer.poll() is None, (folder / "session.log").read_text()
        first = Path(f"/proc/{outer.pid}/task/{outer.pid}/children").read_text().strip()
        stack.callback(outer.wait)
        stack.callback(os.kill, int(first), signal.SIGKILL)
        self._enter = [
            *("nsenter", "--target", first, "--mount", "--pid", "--ipc", "--net", "--root"),
            *("--setuid", _NOBODY, "--setgid", _NOBODY, "env", "--chdir", folder, "-i"),
            *filter(None, (folder / "env").read_text().split("\0")),
        ]

    def start(self, *command, **options):
        words = [str(word) for word in (*self._enter, *command)]
        self._programs.append(subprocess.Popen(words, text=True, process_group=0, **options))
        return self._programs[-1]

    def stop(self, program):
        """nsenter passes on no signal, so this ends its whole process group."""

        def has_ended():
            program.poll()
            try:
                os.killpg(program.pid, signal.SIGKILL)
            except ProcessLookupError:
                return True
            return False

        wait_for(has_ended, "a program to end")
        self._programs.remove(program)

    def stop_programs(self):
        while self._programs:
            self.stop(self._programs[-1])

    def run(self, *command):
        return run([*self._enter, *command])

    def output(self, *command):
        done = self.run(*command)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def xdotool(self, *words):
        self.output(f"DISPLAY={_SCREEN}", "xdotool", *words)

    def pixels_of(self, colour, tolerance=6):
        """The x and y of each pixel on the screen that has nearly this red, green and blue."""
        image = self.screenshot()
        screen = np.array(image.constBits()).reshape(image.height(), image.width(), 3)
        return np.argwhere((abs(screen.astype(np.int16) - colour) < tolerance).all(axis=2))[:, ::-1]


@contextmanager
def logged_in(name, protocol):
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(dir="/tmp"))
        yield Session(name, protocol, Path(folder), stack)
