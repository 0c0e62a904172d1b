"""Keeps a broker up to date with every charger, through outages at either end.

Home Assistant shows a sensor's last value as soon as both its charger and this machine are online.
So each is called online last: a charger after its new state, and the machine after the chargers
that a crashed run left online have been called offline.
"""

import json
import logging
import ssl
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from paho.mqtt.client import MQTTMessage
from paho.mqtt.enums import MQTTProtocolVersion
from paho.mqtt.reasoncodes import ReasonCode

from chargemon.formats.as_json import reading_json
from chargemon.mqtt.config import Config
from chargemon.mqtt.connection import Connection, tls_context
from chargemon.mqtt.topics import OFFLINE, ONLINE, Topics
from chargemon.reading import Outage, Reading
from chargemon.tracking.tracker import Situation

_FIRST_RETRY_S, _LONGEST_RETRY_S = 1, 30
_FAREWELL_S = 2.0
_FIRST_REPEAT_S = 1.0
# Only MQTT 5 can say that a topic is denied.
_PROTOCOLS = (MQTTProtocolVersion.MQTTv5, MQTTProtocolVersion.MQTTv311)

_log = logging.getLogger(__name__)


@dataclass
class _Charger:
    reading: Reading | None = None
    """None while it is away."""
    announced: float = 0.0
    due: float = 0.0


class Publisher:
    """Connects on a thread of its own, and tries again for ever.

    `on_problem` is called on that thread, once for each spell without the broker, and once for a
    connection on which a topic is denied. `connected` is set while the broker has us as online.
    Nothing is queued meanwhile: on reconnecting the broker gets the present state.
    """

    def __init__(
        self, config: Config, on_problem: Callable[[str], None], *, simulated_too: bool = False
    ) -> None:
        self.connected = threading.Event()
        self._config = config
        self._tls = tls_context(config) if config.tls else None
        self._broker = f"the MQTT broker at {config.host}:{config.port}"
        self._on_problem = on_problem
        self._simulated_too = simulated_too
        self._topics = Topics(config)
        self._will = self._topics.status, OFFLINE
        self._chargers: dict[str, _Charger] = {}
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self._connection: Connection | None = None
        self._kinds_tried: set[str] = set()
        self._in_trouble = False
        self._thread = threading.Thread(target=self._keep_connecting, name="mqtt", daemon=True)
        self._thread.start()

    def handle(self, situation: Situation) -> None:
        """Hand a situation to the network thread. This never waits for the broker."""
        event = situation.event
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
        """Say that we are offline. An attempt to connect is left to end by itself."""
        with self._lock:
            self._closed.set()
            self.connected.clear()
            for port in self._chargers:
                self._publish(self._topics.availability(port), OFFLINE, retain=True)
            connection, self._connection = self._connection, None
        if connection:
            connection.close(self._will, _FAREWELL_S)
            self._thread.join(_FAREWELL_S)

    def _keep_connecting(self) -> None:
        retry_s = 0
        while not self._closed.wait(retry_s):
            try:
                answer = self._serve()
            except OSError as error:
                answer, problem = None, self._unreachable(error)
            else:
                problem = self._ended(answer)
            if answer is not None and not answer.is_failure:
                retry_s, self._in_trouble = 0, False
            self._report(problem)
            retry_s = min(max(2 * retry_s, _FIRST_RETRY_S), _LONGEST_RETRY_S)

    def _serve(self) -> ReasonCode | None:
        """Return how the broker answered, once the connection has ended."""
        for protocol in _PROTOCOLS:
            connection = Connection(self._config, self._tls, protocol, self._lock)
            connection.serve(self._will, partial(self._on_accepted, connection), self._on_message)
            with self._lock:
                self._connection = None
                self.connected.clear()
            answer = connection.answer
            if answer is not None and answer != "Unsupported protocol version":
                break
        return answer

    def _unreachable(self, error: OSError) -> str:
        if isinstance(error, ssl.SSLCertVerificationError):
            cause = f"{error.verify_message.rstrip('.')}. Check ca_file and the host's name."
            return f"Cannot trust {self._broker}: {cause}"
        cause = error.strerror or str(error)
        return f"Cannot reach {self._broker}: {cause}. Check the address and the broker."

    def _ended(self, answer: ReasonCode | None) -> str:
        if answer is None:
            check = "Check the port, and whether it wants TLS (mqtts://) or a cert_file."
            return f"Dropped by {self._broker}. {check}"
        if answer.is_failure:
            return f"Refused by {self._broker}: {answer}. Check the username and password."
        return f"Lost {self._broker}. Trying again."

    def _on_accepted(self, connection: Connection) -> None:
        if self._closed.is_set():
            connection.close(self._will, 0)
            return
        _log.info("Connected to %s.", self._broker)
        self._connection, self._kinds_tried, self._in_trouble = connection, set(), False
        connection.subscribe(self._topics.every_availability)
        if self._config.discovery:
            connection.subscribe(self._topics.home_assistant_status)
        self._announce_all()
        # The answer to this comes after the retained messages of the first subscription.
        connection.subscribe(self._topics.status, lambda _: self._go_online())

    def _go_online(self) -> None:
        self._publish(self._topics.status, ONLINE, retain=True)

    def _on_message(self, message: MQTTMessage) -> None:
        if message.topic == self._topics.status:
            if message.payload == OFFLINE.encode() and not message.retain:
                self._go_online()  # that was the will of an earlier connection, sent late
        elif message.payload != ONLINE.encode():
            return
        elif message.topic == self._topics.home_assistant_status:
            self._announce_all()
        elif message.retain and message.topic not in map(self._topics.availability, self._chargers):
            self._publish(message.topic, OFFLINE, retain=True)  # left by a run that crashed

    def _on_answer(self, topic: str, answer: ReasonCode) -> None:
        if answer.is_failure:
            roots = f"{self._config.topic}/#"
            roots += f" and {self._config.discovery_topic}/#" if self._config.discovery else ""
            self._report(
                f"Denied by {self._broker}: {topic}: {answer}. "
                f"In its access rules, let this user read and write {roots}."
            )
        elif topic == self._topics.status and self._connection:
            self.connected.set()

    def _announce_all(self) -> None:
        for port, charger in self._chargers.items():
            self._announce(port, charger)

    def _announce(self, port: str, charger: _Charger) -> None:
        if self._config.discovery:
            for topic, payload in self._topics.discovery(port):
                self._publish(topic, payload, retain=True)
        charger.announced = time.monotonic()
        self._publish_state(charger)
        availability = ONLINE if charger.reading else OFFLINE
        self._publish(self._topics.availability(port), availability, retain=True)

    def _publish_state(self, charger: _Charger) -> None:
        """Not retained, so that an old reading is never taken for a live one.

        Home Assistant misses it while it is still making the sensors, however long that takes. So
        after discovery the interval starts short, and doubles until it is the one that was chosen.
        """
        now, interval_s = time.monotonic(), self._config.interval_s
        if self._config.discovery:
            interval_s = min(interval_s, max(now - charger.announced, _FIRST_REPEAT_S))
        charger.due = now + interval_s
        if reading := charger.reading:
            self._publish(self._topics.state(reading.port), json.dumps(reading_json(reading)))

    def _publish(self, topic: str, payload: str, *, retain: bool = False) -> None:
        """Only the first topic of each kind asks for an answer.

        With many unanswered, paho would hold some back, and later messages would overtake them.
        """
        if self._connection:
            kind = topic.rpartition("/")[2]
            on_answer = None if kind in self._kinds_tried else partial(self._on_answer, topic)
            self._kinds_tried.add(kind)
            self._connection.publish(topic, payload, retain, on_answer)

    def _report(self, message: str) -> None:
        if not (self._in_trouble or self._closed.is_set()):
            self._in_trouble = True
            self._on_problem(message)


def _states(reading: Reading) -> list[str]:
    return [slot.state for slot in reading.slots]
