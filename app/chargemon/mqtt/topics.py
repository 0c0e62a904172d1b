"""The topics, a charger's state, and the messages from which Home Assistant makes its sensors."""

import json
import re
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import timedelta

from chargemon import __version__
from chargemon.formats.as_json import reading_json
from chargemon.mqtt.config import Config
from chargemon.reading import Reading
from chargemon.tracking.stay import Stay
from htcharger.protocol.report import State

ONLINE, OFFLINE = "online", "offline"
_LONGEST_SLUG = 48
_ORIGIN = "chargemon"

# By key: the name, the value in the state's JSON, and the rest of the sensor's configuration.
_DURATION = {"device_class": "duration", "state_class": "measurement"}
_PERCENT = {"unit_of_measurement": "%", "state_class": "measurement"}
# Home Assistant takes the fall to zero with the next cell for the start of a new count.
_COUNTED: dict[str, object] = {"unit_of_measurement": "mAh", "state_class": "total_increasing"}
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
    "cell": ("cell", "cells[{}].name or 'unknown'", {"icon": "mdi:tag"}),
    "ready": ("ready at", "cells[{}].ready or value_json.time", {"device_class": "timestamp"}),
    "charge_in": ("charge in", "cells[{}].estimated_in_mah", _COUNTED),
    "charge_out": ("charge out", "cells[{}].estimated_out_mah", _COUNTED),
}


def state_json(reading: Reading, stays: Sequence[Stay | None]) -> dict[str, object]:
    cells = []
    for slot, estimate, stay in zip(reading.slots, reading.estimates, stays, strict=True):
        ready = None
        if estimate:  # to the minute, so that not every reading is a change to be logged
            exact = reading.time + timedelta(seconds=estimate.remaining_s + 30)
            ready = exact.replace(second=0, microsecond=0).isoformat()
        cells.append(
            {
                "slot": slot.slot,
                "name": (stay and stay.name) or None,
                "ready": ready,
                "estimated_in_mah": stay and round(stay.tally.mah(State.CHARGING), 1),
                "estimated_out_mah": stay and round(stay.tally.mah(State.DISCHARGING), 1),
            }
        )
    return reading_json(reading) | {"cells": cells}


class Topics:
    def __init__(self, config: Config) -> None:
        self._config = config
        self._machine = _slug(config.machine)
        self._root = f"{config.topic}/{self._machine}"
        self.status = f"{self._root}/status"
        self.every_availability = f"{self._root}/+/availability"
        self.roll_call = f"{self._root}/roll-call"
        self.every_sensor = f"{config.discovery_topic}/sensor/+/+/config"
        self.home_assistant_status = f"{config.discovery_topic}/status"

    def state(self, port: str) -> str:
        return f"{self._root}/{_slug(port)}/state"

    def availability(self, port: str) -> str:
        return f"{self._root}/{_slug(port)}/availability"

    def if_stale(self, topic: str, payload: bytes | bytearray) -> str | None:
        """For a sensor that this machine made and no longer has, its charger's availability."""
        device_id, sensor = topic.split("/")[-3:-1]
        port_slug = device_id.removeprefix(f"chargemon_{self._machine}_")
        is_in_use = self._config.discovery and sensor.partition("_")[2] in _SENSORS
        if port_slug != device_id and not is_in_use:
            with suppress(ValueError, LookupError, TypeError, RecursionError):
                if json.loads(payload)["origin"]["name"] == _ORIGIN:
                    return f"{self._root}/{port_slug}/availability"
        return None

    def discovery(self, port: str) -> Iterator[tuple[str, str]]:
        """Yield the topic and the payload for each of a charger's sensors."""
        device_id = f"chargemon_{self._machine}_{_slug(port)}"
        availability = [{"topic": self.status}, {"topic": self.availability(port)}]
        common = {
            "state_topic": self.state(port),
            "availability": availability,
            "availability_mode": "all",
            "device": {
                "identifiers": [device_id],
                "name": f"Charger {port} on {self._config.machine}",
                "model": "HT82A620R USB charger",
            },
            "origin": {"name": _ORIGIN, "sw_version": __version__},
        }
        for index, slot in enumerate((1, 2)):
            for key, (name, value, details) in _SENSORS.items():
                sensor: dict[str, object] = {
                    "name": f"Battery{slot} {name}",
                    "unique_id": f"{device_id}_slot{slot}_{key}",
                    # A null renders as None, which Home Assistant shows as unknown.
                    "value_template": f"{{{{ value_json.{value.format(index)} }}}}",
                }
                sensor |= details | common
                if key == "ready":
                    sensor["availability"] = [*availability, self._while_ready(port, index)]
                yield (
                    f"{self._config.discovery_topic}/sensor/{device_id}/slot{slot}_{key}/config",
                    json.dumps(sensor),
                )

    def _while_ready(self, port: str, index: int) -> dict[str, str]:
        """Home Assistant 2024.3 logs a warning for every time that is null.

        So the sensor is then given the reading's time, and this hides it.
        """
        template = f"{{{{ '{ONLINE}' if value_json.cells[{index}].ready else '{OFFLINE}' }}}}"
        return {"topic": self.state(port), "value_template": template}


def _slug(name: str) -> str:
    """Fit a name to a topic level and to Home Assistant's IDs, keeping different ones apart."""
    plain = re.sub(r"[^A-Za-z0-9-]+", "-", name).strip("-")
    if plain == name and len(name) <= _LONGEST_SLUG:
        return name
    checksum = zlib.crc32(name.encode(errors="replace"))
    return f"{plain[-_LONGEST_SLUG:]}-{checksum:08x}".lstrip("-")
