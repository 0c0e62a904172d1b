import json
import subprocess

import pytest

from tests.support.commands import CHARGEMON, chargemon, wait_for
from tests.system.desktop import needs_desktop


def states(url):
    reading = json.loads(chargemon("status", "--source", url, "--json").stdout)
    return [slot["state"] for slot in reading["slots"]]


@needs_desktop
def test_a_key_on_the_bench_shows_in_a_monitor(desktop):
    bench = desktop.start(*CHARGEMON, "bench", stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    url = bench.stdout.readline().strip()
    window = desktop.window("Bench: simulated HT82A620R")
    wait_for(lambda: states(url) == ["charging", "charging"], "both cells to charge")
    desktop.press(window, "ctrl+2")
    wait_for(lambda: states(url) == ["charging", "empty"], "slot 2 to be empty")
    desktop.xdotool("key", "ctrl+w")
    assert (bench.wait(30), bench.stderr.read()) == (0, "")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["--board", "cradel"], 1, 'Did you mean "cradle"?'),
        (["--scenario", "tuor"], 1, 'Did you mean "tour"?'),
        (["--board", "cradle", "--scenario", "demo"], 2, "a scenario for ht82a620r, not cradle"),
    ],
)
def test_a_wrong_choice_is_explained_before_any_window_opens(words, status, message):
    finished = chargemon("bench", *words)
    assert finished.returncode == status
    assert message in finished.stderr
