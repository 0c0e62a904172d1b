"""The topics, a charger's state, and what Home Assistant is told of each sensor."""

import json

import pytest

from chargemon import __version__
from chargemon.formats.as_json import reading_json
from chargemon.mqtt.config import Config
from chargemon.mqtt.topics import Topics, state_json
from chargemon.reading import Estimate
from chargemon.tracking.stay import NamedCell
from chargemon.tracking.tracker import Tracker
from tests.support.charges import cell, hold, reading

OURS = b'{"origin": {"name": "chargemon"}}'

# By the value that it shows: the end of its ID, its unit and its state class.
SENSORS = {
    "slots[0].state": ("state", None, None),
    "slots[0].volts": ("volts", "V", "measurement"),
    "slots[0].percent": ("percent", "%", "measurement"),
    "slots[0].remaining_min": ("remaining", "min", "measurement"),
    "estimates[0].percent": ("estimated_percent", "%", "measurement"),
    "estimates[0].remaining_s": ("estimated_remaining", "s", "measurement"),
    "cells[0].name": ("cell", None, None),
    "cells[0].ready": ("ready", None, None),
    "cells[0].estimated_in_mah": ("charge_in", "mAh", "total_increasing"),
    "cells[0].estimated_out_mah": ("charge_out", "mAh", "total_increasing"),
}


def topics(machine="desk", **settings):
    return Topics(Config("127.0.0.1", 1883, False, machine, **settings))


def discovered(name):
    topic = f"homeassistant/sensor/chargemon_desk_1-2/{name}/config"
    return json.loads(dict(topics().discovery("1-2"))[topic])


def test_each_sensor_keeps_its_id_and_has_the_unit_of_its_value():
    found = {}
    for topic, payload in topics().discovery("1-2"):
        sensor = json.loads(payload)
        if (key := sensor["unique_id"].removeprefix("chargemon_desk_1-2_slot1_")).isidentifier():
            assert topic == f"homeassistant/sensor/chargemon_desk_1-2/slot1_{key}/config"
            value = sensor["value_template"].removeprefix("{{ value_json.").split()[0]
            found[value] = key, sensor.get("unit_of_measurement"), sensor.get("state_class")
    assert found == SENSORS


def test_a_sensor_names_its_device_its_state_and_both_availabilities():
    assert discovered("slot2_cell") == {
        "name": "Battery2 cell",
        "unique_id": "chargemon_desk_1-2_slot2_cell",
        "icon": "mdi:tag",
        "state_topic": "chargemon/desk/1-2/state",
        "value_template": "{{ value_json.cells[1].name or 'unknown' }}",
        "availability": [
            {"topic": "chargemon/desk/status"},
            {"topic": "chargemon/desk/1-2/availability"},
        ],
        "availability_mode": "all",
        "device": {
            "identifiers": ["chargemon_desk_1-2"],
            "name": "Charger 1-2 on desk",
            "model": "HT82A620R USB charger",
        },
        "origin": {"name": "chargemon", "sw_version": __version__},
    }


def test_ready_at_is_available_only_while_its_slot_has_a_time():
    assert discovered("slot2_ready")["availability"] == [
        *discovered("slot2_cell")["availability"],
        {
            "topic": "chargemon/desk/1-2/state",
            "value_template": "{{ 'online' if value_json.cells[1].ready else 'offline' }}",
        },
    ]


def test_every_topic_follows_the_chosen_roots():
    ours = topics(topic="home/power", discovery_topic="ha")
    assert ours.status == "home/power/desk/status"
    assert ours.roll_call == "home/power/desk/roll-call"
    assert ours.state("1-2") == "home/power/desk/1-2/state"
    assert ours.availability("1-2") == "home/power/desk/1-2/availability"
    assert ours.every_availability == "home/power/desk/+/availability"
    assert (ours.every_sensor, ours.home_assistant_status) == ("ha/sensor/+/+/config", "ha/status")


@pytest.mark.parametrize(
    ("name", "level"),
    [
        ("XBox-2X", "XBox-2X"),
        ("n" * 48, "n" * 48),
        # A new checksum would leave a second device in Home Assistant. These are the names' CRC-32.
        ("a" + "n" * 48, "n" * 48 + "-c1e3583c"),
        ("Xa/b #+", "Xa-b-b618ebcd"),
        ("書房", "0a243904"),
        ("caf\udce9", "caf-c403c7fa"),  # a host name that is not UTF-8
    ],
)
def test_any_name_makes_one_level_of_a_topic(name, level):
    assert topics(name).state(name) == f"chargemon/{level}/{level}/state"


@pytest.mark.parametrize(
    ("name", "payload", "discovery", "is_stale"),
    [
        ("chargemon_desk_1-2/slot1_dropped", OURS, True, True),
        ("chargemon_desk_1-2/slot1_charge_in", OURS, True, False),
        ("chargemon_desk_1-2/slot1_charge_in", OURS, False, True),
        ("chargemon_desk-2_1-2/slot1_dropped", OURS, True, False),
        *(
            ("chargemon_desk_1-2/by_hand", payload, True, False)
            for payload in (b'{"origin": {"name": "me"}}', b"{}", b"[]", b"\xff", b"[" * 20_000)
        ),
    ],
    ids=lambda value: f"{len(value)} bytes" if isinstance(value, bytes) else None,
)
def test_only_a_sensor_of_ours_that_is_out_of_use_is_stale(name, payload, discovery, is_stale):
    for root in ("homeassistant", "my/ha"):
        ours = topics(discovery=discovery, discovery_topic=root)
        charger = ours.if_stale(f"{root}/sensor/{name}/config", payload)
        assert charger == ("chargemon/desk/1-2/availability" if is_stale else None)


def test_the_state_is_the_reading_with_each_cells_name_and_count():
    tracker = Tracker()
    cells = cell("charging", 1.35), cell("discharging", 1.2)
    hold(tracker, 0, 100, *cells, step_s=5)
    tracker.describe(tracker.stays[0].key, NamedCell("Red 1"), "")
    last = reading(100, *cells)
    keys = ("slot", "name", "ready", "estimated_in_mah", "estimated_out_mah")
    rows = [(1, "Red 1", None, 13.9, 0), (2, None, None, 0, 4.2)]
    assert state_json(last, tracker.stays) == reading_json(last) | {
        "cells": [dict(zip(keys, row, strict=True)) for row in rows]
    }


@pytest.mark.parametrize(("remaining_s", "ready"), [(3629, "10:00"), (3630, "10:01")])
def test_the_ready_time_is_rounded_to_the_minute(remaining_s, ready):
    now = reading(0.25, cell("charging", 1.35), estimates=(Estimate(50, remaining_s), None))
    first, second = state_json(now, (None, None))["cells"]
    assert first["ready"] == f"2025-03-01T{ready}:00+00:00"
    assert set(second.values()) == {2, None}
