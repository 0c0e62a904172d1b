"""`chargemon mqtt`, Mosquitto and Home Assistant's real core, which is installed on first use."""

import json
import os
import re
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from datetime import datetime
from pathlib import Path

import pytest

from htcharger import VirtualCharger
from tests.support.broker import Broker
from tests.support.commands import CHARGEMON, wait_for

pytestmark = [pytest.mark.needs("mosquitto"), pytest.mark.timeout(900)]

# The last release for Python 3.11, and what its http and mqtt components import.
RELEASE = "2024.3.3"
COMPONENTS_NEED = (
    *("paho-mqtt", "SQLAlchemy", "aiohttp_cors", "aiohttp-fast-url-dispatcher", "janus"),
    *("psutil-home-assistant", "aiohttp-zlib-ng", "fnv-hash-fast", "josepy<2", "pycares<4.9"),
)
# Read now, since each test has a temporary home.
CACHE = Path(os.environ.get("CHARGEMON_TEST_CACHE", Path.home() / ".cache/chargemon-tests"))
STATE = "battery1_state"


@pytest.fixture(scope="module")
def python():
    folder = CACHE / f"home-assistant-{RELEASE}"
    python, done = folder / "bin/python", folder / "installed"
    if not done.exists():
        subprocess.run([sys.executable, "-m", "venv", "--clear", folder], check=True)
        subprocess.run([python, "-m", "pip", "install", "-q", "uv"], check=True)
        install = [python, "-m", "uv", "pip", "install", "-q", "--no-cache"]  # pip takes minutes
        subprocess.run([*install, f"homeassistant=={RELEASE}"], check=True)
        (pins,) = folder.glob("lib/*/site-packages/homeassistant/package_constraints.txt")
        subprocess.run([*install, "-c", pins.name, *COMPONENTS_NEED], check=True, cwd=pins.parent)
        done.touch()
    return python


@contextmanager
def running(command, **options):
    with subprocess.Popen(list(map(str, command)), **options) as process:
        try:
            yield process
        finally:
            process.kill()


class Home:
    def __init__(self, python, folder, stack):
        self.broker = Broker(folder)
        self._python, self._folder, self._stack = python, folder, stack
        stack.callback(self.broker.stop)
        self.broker.start()

    def start_home_assistant(self):
        heard = self.broker.listen()
        (self._folder / "configuration.yaml").touch()
        script = Path(__file__).with_name("home_assistant_core.py")
        command = [self._python, script, self._folder, self.broker.port]
        with (self._folder / "changes").open("w") as out, (self._folder / "log").open("w") as err:
            self._stack.enter_context(running(command, stdout=out, stderr=err))
        wait_for(lambda: any(each.topic == "homeassistant/status" for each in heard), "it", 180)

    def publish(self, charger, setting=""):
        """The interval is so long that only a change, or a repeat for discovery, sends a state."""
        config = self._folder / "mqtt.toml"
        config.write_text(f'broker = "127.0.0.1:{self.broker.port}"\ninterval_s = 3600\n{setting}')
        command = [*CHARGEMON, "mqtt", "--config", config, "--source", charger.url]
        return self._stack.enter_context(running(command))

    def changes(self):
        return [
            json.loads(line) for line in (self._folder / "changes").read_text().split("\n")[:-1]
        ]

    def values(self, sensor):
        return [value for name, value in self.changes() if name.endswith(sensor)]

    def wait_until(self, sensor, value):
        wait_for(lambda: self.values(sensor)[-1:] == [value], f"{sensor} to be {value}")

    def complaints(self):
        return [
            line
            for line in (self._folder / "log").read_text().splitlines()
            if re.search("mqtt|sensor", line)
        ]


@pytest.fixture
def home_assistant(python, tmp_path):
    with ExitStack() as stack:
        yield Home(python, tmp_path, stack)


@pytest.fixture
def charger():
    with VirtualCharger() as charger:
        charger.insert(1, "nimh-aaa", charge_pct=70)
        charger.advance(10)
        yield charger


@pytest.mark.parametrize("is_first", [True, False], ids=["it starts first", "it starts last"])
def test_new_sensors_get_their_values_without_waiting_an_interval(
    home_assistant, charger, is_first
):
    steps = [home_assistant.start_home_assistant, lambda: home_assistant.publish(charger)]
    for step in steps if is_first else reversed(steps):
        step()
    home_assistant.wait_until(STATE, "charging")
    home_assistant.wait_until("battery2_state", "empty")
    wait_for(lambda: home_assistant.values("battery1_voltage")[-1].startswith("1."), "the volts")
    assert len(dict(home_assistant.changes())) == 20
    home_assistant.wait_until("battery1_cell", "unknown")
    assert set(home_assistant.values("battery2_ready_at")) == {"unavailable"}
    assert float(home_assistant.values("battery1_charge_out")[-1]) == 0
    assert datetime.fromisoformat(home_assistant.values("battery1_ready_at")[-1]).tzinfo
    assert home_assistant.complaints() == []


@pytest.mark.parametrize("break_by", ["unplug", "kill"])
def test_a_flat_cell_after_a_finished_one_is_never_complete(home_assistant, charger, break_by):
    home_assistant.start_home_assistant()
    publisher = home_assistant.publish(charger)
    home_assistant.wait_until(STATE, "charging")
    charger.advance_until(1, "complete")
    home_assistant.wait_until(STATE, "complete")
    if break_by == "kill":
        publisher.kill()
    charger.apply("unplug")
    home_assistant.wait_until(STATE, "unavailable")
    charger.remove(1)
    charger.insert(1, "nimh-aaa", charge_pct=5)
    charger.apply("plug")
    charger.advance(10)
    if break_by == "kill":
        home_assistant.publish(charger)
    home_assistant.wait_until(STATE, "charging")
    assert home_assistant.values(STATE).count("complete") == 1


def test_a_second_publisher_never_makes_the_first_charger_unavailable(home_assistant, charger):
    home_assistant.start_home_assistant()
    home_assistant.publish(charger)
    home_assistant.wait_until(STATE, "charging")
    first = next(name for name, _ in home_assistant.changes() if name.endswith(STATE))
    seen = len(home_assistant.values(first))
    with VirtualCharger() as another:
        second = home_assistant.publish(another)
        home_assistant.wait_until(STATE, "empty")
        second.terminate()
        home_assistant.wait_until(STATE, "unavailable")
    charger.advance_until(1, "complete")
    home_assistant.wait_until(first, "complete")
    assert home_assistant.values(first)[seen:] == ["complete"]
    home_assistant.wait_until(first.replace("_state", "_ready_at"), "unavailable")
    assert home_assistant.complaints() == []


def test_turning_discovery_off_removes_the_sensors(home_assistant, charger):
    home_assistant.start_home_assistant()
    publisher = home_assistant.publish(charger)
    home_assistant.wait_until(STATE, "charging")
    publisher.terminate()
    publisher.wait()
    home_assistant.publish(charger, "discovery = false")
    wait_for(lambda: set(dict(home_assistant.changes()).values()) == {None}, "the removal")
