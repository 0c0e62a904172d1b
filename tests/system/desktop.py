"""A real desktop of the test's own: X server, window manager, tray, bus and notifications."""

import json
import os
import re
import struct
import subprocess
import threading
from contextlib import ExitStack, contextmanager, suppress

import pytest
from jeepney import HeaderFields, MessageType, message_bus
from jeepney.io.blocking import open_dbus_connection
from PySide6.QtCore import QRect
from PySide6.QtGui import QImage

from tests.support.commands import CHARGEMON, run, wait_for

PROGRAMS = ("Xvfb", "openbox", "trayer", "xdotool", "xwininfo", "xprop", "dunst", "dbus-daemon")
needs_desktop = pytest.mark.needs(*PROGRAMS, "busctl")
SCREEN = QRect(0, 0, 1280, 800)
_TRAY_PX = 24
_NOTIFICATIONS = ("org.freedesktop.Notifications", "/org/freedesktop/Notifications")
_DUNST = "org.dunstproject.cmd0"

# With no service folders, the bus starts nothing by itself.
_BUS_CONFIG = """<busconfig>
  <type>session</type>
  <listen>unix:tmpdir=/tmp</listen>
  <policy context="default">
    <allow send_destination="*" eavesdrop="true"/><allow eavesdrop="true"/><allow own="*"/>
  </policy>
</busconfig>"""


class Desktop:
    """Whatever it starts ends with it. Its only browser writes the address to a file."""

    def __init__(self, folder, stack):
        self.folder = folder
        self._stack = stack
        self.env = {name: os.environ[name] for name in os.environ if name != "QT_QPA_PLATFORM"}
        (folder / "bin").mkdir()
        browser = folder / "bin/xdg-open"
        browser.write_text(f'#!/bin/sh\necho "$1" >> "{folder}/browsed"\n')
        browser.chmod(0o755)
        self.env["PATH"] = f"{browser.parent}{os.pathsep}{self.env['PATH']}"
        size = f"{SCREEN.width()}x{SCREEN.height()}x24"
        screen = ("-screen", 0, size, "-fbdir", folder)
        display = self._first_line("Xvfb", "-displayfd", 1, "-noreset", *screen)
        self.env["DISPLAY"] = f":{display}"
        # The first key changes the server's keyboard. Openbox would then bind its keys again,
        # and could miss an Alt+F4 meanwhile.
        self.xdotool("key", "shift")
        (folder / "bus.conf").write_text(_BUS_CONFIG)
        self.env["DBUS_SESSION_BUS_ADDRESS"] = self._first_line(
            "dbus-daemon", f"--config-file={folder}/bus.conf", "--print-address"
        )
        self._first_line("openbox", "--sm-disable", "--startup", "echo managing")

    def start(self, *command, **options):
        options = {"env": self.env, "cwd": self.folder, "text": True, **options}
        return self._stack.enter_context(_running([str(word) for word in command], **options))

    def run(self, *command):
        return run(command, env=self.env, cwd=self.folder)

    def start_monitor(self, *words, command=CHARGEMON):
        return self.start(*command, *words, stderr=subprocess.PIPE)

    def launch_entry(self, entry):
        """Run a desktop entry as GLib's desktops do. The program ends with the X server."""
        assert self.start("gio", "launch", entry).wait(30) == 0

    def start_tray(self):
        size = ("--height", _TRAY_PX, "--widthtype", "pixel", "--width", 200)
        tray = self.start("trayer", "--edge", "bottom", *size, stderr=subprocess.DEVNULL)
        wait_for(lambda: self._search("--class", "trayer"), "the tray")
        return tray

    def start_notifications(self):
        (self.folder / "dunstrc").write_text("[global]\nmarkup = full\nstack_duplicates = false\n")
        self.start("dunst", "-config", self.folder / "dunstrc", stderr=subprocess.DEVNULL)
        wait_for(lambda: self._ask_dunst("Ping").returncode == 0, "dunst")

    def notifications_on_show(self):
        properties = ("org.freedesktop.DBus.Properties", "Get", "ss", _DUNST, "displayedLength")
        return json.loads(self.call(*_NOTIFICATIONS, *properties).stdout)["data"][0]["data"]

    def click_notification(self):
        assert self._ask_dunst("NotificationAction", "u", 0).returncode == 0

    def notifications(self, keys=("summary", "body")):
        """The title and the body of each so far, oldest first. Those on show are closed."""
        self._ask_dunst("NotificationCloseAll")
        [history] = json.loads(self._ask_dunst("NotificationListHistory").stdout)["data"]
        history.sort(key=lambda entry: entry["id"]["data"])
        return [tuple(entry[key]["data"] for key in keys) for entry in history]

    @contextmanager
    def playing_service(self, name, answer):
        """Own a name on the bus, and reply to each call with `answer(method, message)`."""
        ended = threading.Event()

        def serve():
            while not ended.is_set():
                with suppress(TimeoutError):
                    message = bus.receive(timeout=0.1)
                    if message.header.message_type is MessageType.method_call:
                        bus.send(answer(message.header.fields[HeaderFields.member], message))

        with open_dbus_connection(self.env["DBUS_SESSION_BUS_ADDRESS"]) as bus:
            bus.send_and_get_reply(message_bus.RequestName(name))
            server = threading.Thread(target=serve)
            server.start()
            try:
                yield
            finally:
                ended.set()
                server.join()

    def call(self, *words):
        bus = f"--address={self.env['DBUS_SESSION_BUS_ADDRESS']}"
        return self.run("busctl", bus, "--json=short", "call", *words)

    def browsed(self):
        path = self.folder / "browsed"
        return path.read_text().split() if path.exists() else []

    def windows(self, title="chargemon"):
        """The managed windows on show that have this title."""
        managed = self.run("xprop", "-root", "_NET_CLIENT_LIST").stdout
        ids = {int(found, 16) for found in re.findall(r"0x[0-9a-f]+", managed)}
        return [found for found in self._search("--name", f"^{re.escape(title)}$") if found in ids]

    def window(self, title="chargemon"):
        return wait_for(lambda: self.windows(title), f"the window {title}")[0]

    def wait_until_gone(self, title="chargemon"):
        wait_for(lambda: not self.windows(title), f"the window {title} to go")

    def tray_icon(self):
        """Wait for an icon in the tray, and return its rectangle."""

        def docked():
            tree = self.run("xwininfo", "-tree", "-name", "panel").stdout
            icon = re.search(r'(0x[0-9a-f]+) "chargemon".* \d\dx\d\d\+', tree)
            return icon and self.geometry(icon[1])

        return wait_for(docked, "the tray icon")

    def geometry(self, window):
        info = self.run("xwininfo", "-id", window).stdout
        fields = ("Absolute upper-left X", "Absolute upper-left Y", "Width", "Height")
        return QRect(*(int(re.search(rf"{field}: +(-?\d+)", info)[1]) for field in fields))

    def states(self, window):
        return self.run("xprop", "-id", window, "_NET_WM_STATE").stdout

    def xdotool(self, *words):
        done = self.run("xdotool", *words)
        assert done.returncode == 0, done.stderr

    def click(self, point, button=1):
        self.xdotool("mousemove", point.x(), point.y(), "click", button)

    def click_menu(self, point, access_key):
        """Open the context menu there, and pick an item."""
        with self.opening_menu():
            self.click(point, button=3)
        self.xdotool("key", access_key)

    @contextmanager
    def opening_menu(self):
        before = set(self._search("--class", "chargemon"))
        yield
        wait_for(lambda: set(self._search("--class", "chargemon")) - before, "the menu")

    def press(self, window, *keys):
        self.xdotool("windowactivate", "--sync", window, "key", "--delay", 50, *keys)

    def screenshot(self, area=SCREEN):
        dump = (self.folder / "Xvfb_screen0").read_bytes()  # in the format of xwd
        header = struct.unpack_from(">20I", dump)
        pixels = dump[header[0] + 12 * header[19] :]
        screen = QImage(pixels, header[4], header[5], header[12], QImage.Format.Format_RGB32)
        return screen.convertToFormat(QImage.Format.Format_RGB888).copy(area)

    def _search(self, *criteria):
        found = self.run("xdotool", "search", "--onlyvisible", *criteria).stdout
        return [int(window) for window in found.split()]

    def _ask_dunst(self, method, *arguments):
        return self.call(*_NOTIFICATIONS, _DUNST, method, *arguments)

    def _first_line(self, *command):
        process = self.start(*command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        line = process.stdout.readline().strip()
        assert line, f"{command[0]} did not start"
        return line


@contextmanager
def _running(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(15)
            except subprocess.TimeoutExpired:
                process.kill()


@contextmanager
def running_desktop(folder):
    with ExitStack() as stack:
        yield Desktop(folder, stack)


@pytest.fixture
def desktop(tmp_path_factory, home):
    with running_desktop(tmp_path_factory.mktemp("desktop")) as desktop:
        yield desktop
