"""Keeps a broker up to date with every charger, through outages at either end.

Home Assistant shows a sensor's last value as soon as both its charger and this machine are online.
So each is called online last: a charger after its new state, and the machine after the chargers
that a crashed run left online have been called offline. Several publishers may share a machine:
each one takes back an `offline` that is not true, and holds a roll call before it says one.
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

from chargemon.mqtt.config import Config
from chargemon.mqtt.connection import Connection, tls_context
from chargemon.mqtt.roll_call import ANSWER_WITHIN_S, RollCall
from chargemon.mqtt.topics import OFFLINE, ONLINE, Topics, state_json
from chargemon.reading import Outage, Reading
from chargemon.tracking.tracker import Situation

_FIRST_RETRY_S, _LONGEST_RETRY_S = 1, 30
_FAREWELL_S = 2.0
_FIRST_REPEAT_S = 1.0
# Only MQTT 5 can say that a topic is denied.
_PROTOCOLS = (MQTTProtocolVersion.MQTTv5, MQTTProtocolVersion.MQTTv311)
# By OpenSSL's code: a certificate that is too new or too old, or made out to another host.
_TLS_REMEDIES = {
    **dict.fromkeys((9, 10), "Check this machine's clock, or renew the certificate."),
    **dict.fromkeys((62, 64), "Call the broker by a name that is in its certificate."),
}
_USUAL_TLS_REMEDY = "Set ca_file to the authority that signed its certificate."

_log = logging.getLogger(__name__)


@dataclass
class _Charger:
    situation: Situation | None
    """None while it is away."""
    has_moved: bool = False
    """It is on another port now, so the sensors of this one are withdrawn."""
    announced: float = 0.0
    due: float = 0.0


class Publisher:
    """Connects on a thread of its own, and tries again for ever.

    `on_problem` is called on that thread, once each time that the broker is lost, and once for a
    connection on which a topic is denied. `connected` is set while the broker has us as online,
    and `on_online` gets a line for the terminal each time that begins.
    Nothing is queued meanwhile: on reconnecting the broker gets the present state.
    """

    def __init__(
        self,
        config: Config,
        on_problem: Callable[[str], None],
        *,
        on_online: Callable[[str], None] | None = None,
        simulated_too: bool = False,
    ) -> None:
        self.connected = threading.Event()
        self._config = config
        self._tls = tls_context(config) if config.tls else None
        self._broker = f"the MQTT broker at {config.host}:{config.port}"
        self._on_problem = on_problem
        self._on_online = on_online
        self._simulated_too = simulated_too
        self._topics = Topics(config)
        self._will = self._topics.status, OFFLINE
        self._chargers: dict[str, _Charger] = {}
        self._roll_call = RollCall()
        self._called_online: set[str] = set()
        """The topics on which we have heard `online`."""
        self._stale_sensors: dict[str, str] = {}
        """Discovery topics to withdraw, each with its charger's availability topic."""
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
            if self._closed.is_set():
                return
            if isinstance(event, Outage):
                for port, charger in self._chargers.items():
                    if charger.situation and event.port in (port, None):
                        charger.situation = None
                        self._announce(port, discovery=False)
            elif self._simulated_too or not event.simulated:
                self._take_reading(event.port, situation)

    def close(self) -> None:
        """Call offline what no other publisher has. An attempt to connect ends by itself."""
        with self._lock:
            self._closed.set()
            self.connected.clear()
            self._publish(self._topics.roll_call, self._roll_call.question(None))
            is_asked = self._connection is not None
        if is_asked:
            self._roll_call.is_complete.wait(ANSWER_WITHIN_S)
        with self._lock:
            self._called_online |= self._own_chargers()
            self._chargers.clear()
            self._tidy()
            connection, self._connection = self._connection, None
            farewell = None if self._roll_call.answers else self._will
        if connection:
            connection.close(farewell, _FAREWELL_S)
            self._thread.join(_FAREWELL_S)

    def _take_reading(self, port: str, situation: Situation) -> None:
        if situation.moved_from:
            self._chargers[situation.moved_from] = _Charger(None, has_moved=True)
            self._announce(situation.moved_from)
        charger = self._chargers.get(port)
        if charger and (before := charger.situation):
            charger.situation = situation
            if _news(before) != _news(situation) or time.monotonic() >= charger.due:
                self._publish_state(charger)
        else:
            self._chargers[port] = _Charger(situation)
            self._announce(port)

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
            remedy = _TLS_REMEDIES.get(error.verify_code, _USUAL_TLS_REMEDY)
            return f"Cannot trust {self._broker}: {error.verify_message.rstrip('.')}. {remedy}"
        cause = error.strerror or str(error)
        if self._tls and isinstance(error, ssl.SSLError | ConnectionResetError):
            return f"Cannot start TLS with {self._broker}: {cause}. Check that this port uses TLS."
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
        self._called_online, self._stale_sensors = set(), {}
        connection.subscribe(self._topics.every_availability)
        connection.subscribe(self._topics.every_sensor)
        if self._config.discovery:
            connection.subscribe(self._topics.home_assistant_status)
        self._announce_all()
        connection.subscribe(self._topics.status)
        # The answer to this comes after the retained messages of the other subscriptions.
        connection.subscribe(self._topics.roll_call, lambda _: self._go_online())

    def _go_online(self) -> None:
        """While the machine is online others may be there, and so are given time to answer."""
        if self._closed.is_set() or not self._connection:
            return
        self._publish(self._topics.roll_call, self._roll_call.question(self._own_chargers()))
        if self._topics.status in self._called_online:
            self._connection.call_later(ANSWER_WITHIN_S, self._tidy)
        else:
            self._tidy()
        self._publish(self._topics.status, ONLINE, retain=True)

    def _tidy(self) -> None:
        """Clear what earlier runs left on the broker, unless another publisher still uses it."""
        others = self._roll_call.chargers_of_others
        for topic in self._called_online - others - self._own_chargers() - {self._topics.status}:
            self._publish(topic, OFFLINE, retain=True)
        for topic, charger in self._stale_sensors.items():
            if charger not in others:
                self._publish(topic, "", retain=True)
        self._stale_sensors = {}

    def _on_message(self, message: MQTTMessage) -> None:
        topic, topics = message.topic, self._topics
        if topic == topics.roll_call:
            is_asked = not message.retain and self._roll_call.hear(message.payload)
            if is_asked and not self._closed.is_set():
                self._publish(topic, self._roll_call.answer(self._own_chargers()))
        elif topic.endswith("/config"):
            if message.retain and (charger := topics.if_stale(topic, message.payload)):
                self._stale_sensors[topic] = charger
        elif topic == topics.home_assistant_status:
            if message.payload == ONLINE.encode():
                self._announce_all()
        elif message.payload == ONLINE.encode():
            self._called_online.add(topic)
        else:
            self._called_online.discard(topic)
            if not (message.retain or self._closed.is_set()):
                self._take_back_offline(topic)

    def _take_back_offline(self, topic: str) -> None:
        """Another publisher, or its last will, has called something of ours offline."""
        if topic == self._topics.status:
            self._go_online()
        for port, charger in self._chargers.items():
            if charger.situation and topic == self._topics.availability(port):
                self._announce(port, discovery=False)

    def _own_chargers(self) -> set[str]:
        online = (port for port, charger in self._chargers.items() if charger.situation)
        return set(map(self._topics.availability, online))

    def _on_answer(self, topic: str, answer: ReasonCode) -> None:
        if answer.is_failure:
            roots = f"{self._config.topic}/#"
            roots += f" and {self._config.discovery_topic}/#" if self._config.discovery else ""
            self._report(
                f"Denied by {self._broker}: {topic}: {answer}. "
                f"In its access rules, let this user read and write {roots}."
            )
        elif topic == self._topics.status and self._connection:
            if self._on_online and not self.connected.is_set():
                self._on_online(f"publishing to {self._config.host}:{self._config.port}.")
            self.connected.set()

    def _announce_all(self) -> None:
        for port in self._chargers:
            self._announce(port)

    def _announce(self, port: str, *, discovery: bool = True) -> None:
        charger = self._chargers[port]
        if discovery and self._config.discovery:
            for topic, payload in self._topics.discovery(port):
                self._publish(topic, "" if charger.has_moved else payload, retain=True)
            charger.announced = time.monotonic()
        self._publish_state(charger)
        availability = ONLINE if charger.situation else OFFLINE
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
        if charger.situation and isinstance(reading := charger.situation.event, Reading):
            state = state_json(reading, charger.situation.stays)
            self._publish(self._topics.state(reading.port), json.dumps(state))

    def _publish(self, topic: str, payload: str, *, retain: bool = False) -> None:
        """Only the first topic of each kind asks for an answer.

        With many unanswered, paho would hold some back, and later messages would overtake them.
        """
        if self._connection:
            if payload == OFFLINE:
                self._called_online.discard(topic)
            kind = topic.rpartition("/")[2]
            # Access rules from before there was a roll call, or for no discovery, are no fault.
            if payload and topic != self._topics.roll_call and kind not in self._kinds_tried:
                self._kinds_tried.add(kind)
                on_answer = partial(self._on_answer, topic)
            else:
                on_answer = None
            self._connection.publish(topic, payload, retain, on_answer)

    def _report(self, message: str) -> None:
        if not (self._in_trouble or self._closed.is_set()):
            self._in_trouble = True
            self._on_problem(message)


def _news(situation: Situation) -> object:
    """What goes out at once when it changes."""
    assert isinstance(situation.event, Reading)
    states = [slot.state for slot in situation.event.slots]
    return states, [stay and stay.name for stay in situation.stays]
