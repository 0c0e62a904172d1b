"""Keeps a broker up to date with every charger, through outages at either end."""

import json
import logging
import os
import ssl
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from chargemon.formats.as_json import reading_json
from chargemon.mqtt.config import Config
from chargemon.mqtt.topics import OFFLINE, ONLINE, Topics
from chargemon.reading import Outage, Reading
from htcharger.errors import UserError

_KEEPALIVE_S = 30
_RETRY_S = (1, 30)
_FAREWELL_S = 2.0

_log = logging.getLogger(__name__)


@dataclass
class _Charger:
    reading: Reading | None = None
    """None while it is away."""
    due: float = 0.0


class Publisher:
    """Connects on a thread of its own, and tries again for ever.

    `on_problem` is called on that thread, once for each spell without the broker. Nothing is
    queued meanwhile: on reconnecting the broker gets the present state.
    """

    def __init__(
        self, config: Config, on_problem: Callable[[str], None], *, simulated_too: bool = False
    ) -> None:
        self.connected = threading.Event()
        self._config = config
        self._broker = f"the MQTT broker at {config.host}:{config.port}"
        self._on_problem = on_problem
        self._simulated_too = simulated_too
        self._topics = Topics(config)
        self._chargers: dict[str, _Charger] = {}
        self._lock = threading.Lock()
        self._in_trouble = self._closed = False

        # A fixed ID would have two publishers of one name throw each other off the broker.
        self._client = Client(CallbackAPIVersion.VERSION2, f"chargemon{os.urandom(6).hex()}")
        if config.username:
            self._client.username_pw_set(config.username, config.password)
        if config.tls:
            self._client.tls_set_context(_tls_context(config))
        self._client.will_set(self._topics.status, OFFLINE, qos=1, retain=True)
        self._client.reconnect_delay_set(*_RETRY_S)
        self._client.on_connect = lambda _, __, ___, reason, ____: self._on_answer(reason)
        self._client.on_connect_fail = lambda *_: self._on_failure(sys.exception())
        self._client.on_disconnect = lambda *_: self._on_disconnect()
        self._client.on_message = lambda _, __, message: self._on_message(message)
        self._client.connect_async(config.host, config.port, _KEEPALIVE_S)
        self._client.loop_start()

    def handle(self, event: Reading | Outage) -> None:
        """Hand an event to the network thread. This never waits for the broker."""
        with self._lock:
            if isinstance(event, Outage):
                for port, charger in self._chargers.items():
                    if charger.reading and event.port in (port, None):
                        charger.reading = None
                        self._publish(self._topics.availability(port), OFFLINE, retain=True)
            elif self._simulated_too or not event.simulated:
                charger = self._chargers.setdefault(event.port, _Charger())
                before, charger.reading = charger.reading, event
                if before is None:
                    self._announce(event.port, charger)
                elif _states(before) != _states(event) or time.monotonic() >= charger.due:
                    self._publish_state(charger)

    def close(self) -> None:
        """Say that we are offline: a broker sends the last will only when a client vanishes."""
        with self._lock:
            self._closed = True
            for port in self._chargers:
                self._publish(self._topics.availability(port), OFFLINE, retain=True)
            was_connected = self.connected.is_set()
            self.connected.clear()
        if was_connected:
            with suppress(RuntimeError):  # the connection has just gone, so the will is sent
                farewell = self._client.publish(self._topics.status, OFFLINE, qos=1, retain=True)
                farewell.wait_for_publish(_FAREWELL_S)
        self._client.disconnect()
        # The network thread may be stuck in a connection attempt, which must not hold up quitting.
        stopper = threading.Thread(target=self._client.loop_stop, daemon=True)
        stopper.start()
        stopper.join(_FAREWELL_S)

    def _on_answer(self, reason: ReasonCode) -> None:
        if reason.is_failure:
            self._report(f"Refused by {self._broker}: {reason}. Check the username and password.")
            return
        with self._lock:
            if self._closed:
                return
            _log.info("Connected to %s.", self._broker)
            self._in_trouble = False
            self.connected.set()
            self._client.subscribe(self._topics.every_availability)
            if self._config.discovery:
                self._client.subscribe(self._topics.home_assistant_status)
            for port, charger in self._chargers.items():
                self._announce(port, charger)
            self._publish(self._topics.status, ONLINE, retain=True)

    def _on_failure(self, error: BaseException | None) -> None:
        if isinstance(error, ssl.SSLCertVerificationError):
            cause = f"{error.verify_message.rstrip('.')}. Check ca_file and the host's name."
            self._report(f"Cannot trust {self._broker}: {cause}")
        else:
            cause = getattr(error, "strerror", None) or str(error)
            self._report(f"Cannot reach {self._broker}: {cause}. Check the address and the broker.")

    def _on_disconnect(self) -> None:
        if self.connected.is_set():
            self.connected.clear()
            self._report(f"Lost {self._broker}. Trying again.")
        else:
            self._report(
                f"Dropped by {self._broker}. Check whether it wants TLS (mqtts://) or a cert_file."
            )

    def _on_message(self, message: MQTTMessage) -> None:
        if message.payload != ONLINE.encode():
            return
        with self._lock:
            if message.topic == self._topics.home_assistant_status:
                for port, charger in self._chargers.items():
                    self._announce(port, charger)
            elif message.retain and message.topic not in map(
                self._topics.availability, self._chargers
            ):
                self._publish(message.topic, OFFLINE, retain=True)  # left by a run that crashed

    def _announce(self, port: str, charger: _Charger) -> None:
        if self._config.discovery:
            for topic, payload in self._topics.discovery(port):
                self._publish(topic, payload, retain=True)
        availability = ONLINE if charger.reading else OFFLINE
        self._publish(self._topics.availability(port), availability, retain=True)
        self._publish_state(charger)

    def _publish_state(self, charger: _Charger) -> None:
        """Not retained, so that an old reading is never taken for a live one."""
        charger.due = time.monotonic() + self._config.interval_s
        if reading := charger.reading:
            self._publish(self._topics.state(reading.port), json.dumps(reading_json(reading)))

    def _publish(self, topic: str, payload: str, *, retain: bool = False) -> None:
        if self.connected.is_set():
            self._client.publish(topic, payload, retain=retain)

    def _report(self, message: str) -> None:
        if not (self._in_trouble or self._closed):
            self._in_trouble = True
            self._on_problem(message)


def _states(reading: Reading) -> list[str]:
    return [slot.state for slot in reading.slots]


def _tls_context(config: Config) -> ssl.SSLContext:
    loading: object = config.ca_file
    try:
        context = ssl.create_default_context(cafile=config.ca_file)
        if config.cert_file:
            loading = f"{config.cert_file} and its key"
            # With no password given, OpenSSL would ask for one on the terminal.
            context.load_cert_chain(config.cert_file, config.key_file, password="")
    except OSError as error:
        cause = "it is not unencrypted PEM" if isinstance(error, ssl.SSLError) else error.strerror
        raise UserError(f"Cannot load {loading}: {cause}. Check mqtt.toml.") from error
    return context
