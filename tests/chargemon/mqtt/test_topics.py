"""What Home Assistant is told of each sensor."""

import json

from chargemon.mqtt.config import Config
from chargemon.mqtt.topics import Topics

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


def test_each_sensor_keeps_its_id_and_has_the_unit_of_its_value():
    found = {}
    for topic, payload in Topics(Config("127.0.0.1", 1883, False, "desk")).discovery("1-2"):
        sensor = json.loads(payload)
        if (key := sensor["unique_id"].removeprefix("chargemon_desk_1-2_slot1_")).isidentifier():
            assert topic == f"homeassistant/sensor/chargemon_desk_1-2/slot1_{key}/config"
            value = sensor["value_template"].removeprefix("{{ value_json.").split()[0]
            found[value] = key, sensor.get("unit_of_measurement"), sensor.get("state_class")
    assert found == SENSORS
