"""Publishes readings to an MQTT broker, with Home Assistant's discovery."""

from chargemon.mqtt.start import start_from_config

__all__ = ["start_from_config"]
