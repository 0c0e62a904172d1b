"""The topics, and the messages from which Home Assistant makes a device for each charger."""

import json
import re
import zlib
from collections.abc import Iterator

from chargemon import __version__
from chargemon.mqtt.config import Config
from htcharger.protocol.report import State

ONLINE, OFFLINE = "online", "offline"
_LONGEST_SLUG = 48

# By key: the name, the value in the reading's JSON, and the rest of the sensor's configuration.
_DURATION = {"device_class": "duration", "state_class": "measurement"}
_PERCENT = {"unit_of_measurement": "%", "state_class": "measurement"}
_SENSORS: dict[str, tuple[str, str, dict[str, object]]] = {
    "state": ("state", "slots[{}].state", {"device_class": "enum", "options": list(State)}),
    "volts": (
        "voltage",
        "slots[{}].volts",
        {
            "device_class": "voltage",
            "unit_of_measurement": "V",
            "state_class": "measurement",
            "suggested_display_precision": 3,
        },
    ),
    "estimated_percent": (
        "estimated charge",
        "estimates[{}].percent",
        {**_PERCENT, "device_class": "battery", "suggested_display_precision": 0},
    ),
    "estimated_remaining": (
        "estimated time left",
        "estimates[{}].remaining_s",
        {**_DURATION, "unit_of_measurement": "s"},
    ),
    "percent": (
        "charger's percent",
        "slots[{}].percent",
        {**_PERCENT, "entity_category": "diagnostic"},
    ),
    "remaining": (
        "charger's time left",
        "slots[{}].remaining_min",
        {**_DURATION, "unit_of_measurement": "min", "entity_category": "diagnostic"},
    ),
}


class Topics:
    def __init__(self, config: Config) -> None:
        self._config = config
        self._machine = _slug(config.machine)
        self._root = f"{config.topic}/{self._machine}"
        self.status = f"{self._root}/status"
        self.every_availability = f"{self._root}/+/availability"
        self.home_assistant_status = f"{config.discovery_topic}/status"

    def state(self, port: str) -> str:
        return f"{self._root}/{_slug(port)}/state"

    def availability(self, port: str) -> str:
        return f"{self._root}/{_slug(port)}/availability"

    def discovery(self, port: str) -> Iterator[tuple[str, str]]:
        """Yield the topic and the payload for each of a charger's sensors."""
        device_id = f"chargemon_{self._machine}_{_slug(port)}"
        common = {
            "state_topic": self.state(port),
            "availability": [{"topic": self.status}, {"topic": self.availability(port)}],
            "availability_mode": "all",
            "device": {
                "identifiers": [device_id],
                "name": f"Charger {port} on {self._config.machine}",
                "model": "HT82A620R USB charger",
            },
            "origin": {"name": "chargemon", "sw_version": __version__},
        }
        for index, slot in enumerate((1, 2)):
            for key, (name, value, details) in _SENSORS.items():
                sensor = {
                    "name": f"Battery{slot} {name}",
                    "unique_id": f"{device_id}_slot{slot}_{key}",
                    # A null renders as None, which Home Assistant shows as unknown.
                    "value_template": f"{{{{ value_json.{value.format(index)} }}}}",
                }
                yield (
                    f"{self._config.discovery_topic}/sensor/{device_id}/slot{slot}_{key}/config",
                    json.dumps(sensor | details | common),
                )


def _slug(name: str) -> str:
    """Fit a name to a topic level and to Home Assistant's IDs, keeping different ones apart."""
    plain = re.sub(r"[^A-Za-z0-9-]+", "-", name).strip("-")
    if plain == name and len(name) <= _LONGEST_SLUG:
        return name
    checksum = zlib.crc32(name.encode(errors="replace"))
    return f"{plain[-_LONGEST_SLUG:]}-{checksum:08x}".lstrip("-")
