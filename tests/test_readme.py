"""Pastes the README's blocks. The one that attaches needs a kernel: see system/test_kernel.py."""

import pytest

from tests.support.readme import pasted
from tests.support.unprivileged import run_script

OFFSCREEN = {"QT_QPA_PLATFORM": "offscreen"}


@pytest.mark.needs("umockdev-wrapper")
def test_the_commands_for_monitoring():
    script = pasted("Monitor a charger", sudo=":")  # this machine gets no udev rule
    done = run_script('vcharger run -- bash -c "$1"', script, **OFFSCREEN)
    assert done.returncode == 0, done.stdout + done.stderr
    assert '"state": "charging"' in done.stdout


@pytest.mark.slow
def test_the_commands_for_making_and_testing_a_skin():
    done = run_script('bash -c "$1"', pasted("Make a skin", "Test by screenshot"), **OFFSCREEN)
    assert done.returncode == 0, done.stdout + done.stderr
    assert {"mine.zip", "one.png"} <= set(done.left)
