"""Runs the two commands as a user does, and waits for what another process will do."""

import re
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
CHARGEMON = [sys.executable, "-m", "chargemon"]
VCHARGER = [sys.executable, "-m", "htcharger"]
HID_MODULE = "hidraw" if sys.platform == "linux" else "hid"


def run(command, **options):
    words = [str(word) for word in command]
    return subprocess.run(words, capture_output=True, text=True, **{"timeout": 90, **options})


def chargemon(*words, **options):
    return run([*CHARGEMON, *words], **options)


def vcharger(*words, **options):
    return run([*VCHARGER, *words], **options)


def wait_for(condition, what, timeout_s=30):
    """Return the condition's first true value."""
    deadline = time.monotonic() + timeout_s
    while True:
        asked = time.monotonic()
        if value := condition():
            return value
        assert asked < deadline, f"gave up waiting for {what}"
        # A costly condition is asked less often, to leave the CPU to what it waits for.
        time.sleep(min(0.02 + 4 * (time.monotonic() - asked), 0.2))


class Served(NamedTuple):
    process: subprocess.Popen
    port: int

    @property
    def url(self):
        return f"usbip://127.0.0.1:{self.port}"


@contextmanager
def serving(*options, **popen_options):
    """Run `vcharger serve` on a free port. Its stderr has been read up to the port's line."""
    command = [*VCHARGER, "serve", "--port", "0", *map(str, options)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen(command, **pipes, **popen_options) as process:
        try:
            said = b""
            while not (found := re.search(rb"Serving usbip://\S+:(\d+)/", said)):
                line = process.stderr.readline()
                assert line, f"the server ended: {said.decode()}"
                said += line
            yield Served(process, int(found[1]))
        finally:
            process.kill()
