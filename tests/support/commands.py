"""Runs the two commands as a user does, and waits for what another process will do."""

import subprocess
import sys
import time
from pathlib import Path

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
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return value
