"""One connection to the broker, from asking for it until it is lost."""

import logging
import os
import ssl
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import SimpleQueue

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion, MQTTErrorCode, MQTTProtocolVersion
from paho.mqtt.reasoncodes import ReasonCode
from paho.mqtt.subscribeoptions import SubscribeOptions

from chargemon.mqtt.config import Config
from htcharger.errors import UserError

_KEEPALIVE_S = 30

_log = logging.getLogger(__name__)

OnAnswer = Callable[[ReasonCode], None]


class _Client(Client):
    """Says when its network thread ends, which paho's own does not if it is sent nonsense."""

    on_end: Callable[[], None]

    def loop_forever(
        self, timeout: float = 1.0, retry_first_connection: bool = False
    ) -> MQTTErrorCode:
        try:
            return super().loop_forever(timeout, retry_first_connection)
        except Exception as error:
            _log.info("The broker's answer is not MQTT: %r", error)
            if connection := self.socket():
                connection.close()
            return MQTTErrorCode.MQTT_ERR_PROTOCOL
        finally:
            self.on_end()


class Connection:
    """It is never used again, so that nothing unsent can outlive it and arrive as news.

    paho calls back while it holds locks that `publish` needs. So its calls are only queued, and
    `serve` makes them. Whoever publishes holds `lock`, and so does every such call.
    """

    def __init__(
        self,
        config: Config,
        tls: ssl.SSLContext | None,
        protocol: MQTTProtocolVersion,
        lock: threading.Lock,
    ) -> None:
        self.answer: ReasonCode | None = None
        """What the broker said when it was asked for the connection, if anything."""
        self._address = config.host, config.port
        self._lock = lock
        self._calls: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._awaited: dict[int | None, OnAnswer] = {}
        # A fixed ID would have two publishers of one name throw each other off the broker.
        self._client = _Client(
            CallbackAPIVersion.VERSION2,
            f"chargemon{os.urandom(6).hex()}",
            protocol=protocol,
            reconnect_on_failure=False,
        )
        if config.username:
            self._client.username_pw_set(config.username, config.password)
        if tls:
            self._client.tls_set_context(tls)

    def serve(
        self,
        will: tuple[str, str],
        on_accepted: Callable[[], None],
        on_message: Callable[[MQTTMessage], None],
    ) -> None:
        """Connect, and return when the connection has ended. Raises OSError if there is none."""

        def on_connect(answer: ReasonCode) -> None:
            self.answer = answer
            if not answer.is_failure:
                on_accepted()

        def later(call: Callable[..., None], *arguments: object) -> None:
            self._calls.put(partial(call, *arguments))

        client = self._client
        client.on_connect = lambda _, __, ___, answer, ____: later(on_connect, answer)
        client.on_message = lambda _, __, message: later(on_message, message)
        client.on_publish = lambda _, __, mid, answer, ___: later(self._answered, mid, answer)
        client.on_subscribe = lambda _, __, mid, each, ___: later(self._answered, mid, each[0])
        client.on_end = lambda: self._calls.put(None)
        client.will_set(*will, qos=1, retain=True)
        client.connect(*self._address, _KEEPALIVE_S)
        client.loop_start()
        for call in iter(self._calls.get, None):
            with self._lock:
                call()

    def call_later(self, delay_s: float, call: Callable[[], None]) -> None:
        """`serve` makes the call, unless the connection has ended by then."""
        timer = threading.Timer(delay_s, self._calls.put, [call])
        timer.daemon = True
        timer.start()

    def subscribe(self, topic: str, on_answer: OnAnswer | None = None) -> None:
        """Only MQTT 5 can spare us the echo of our own messages."""
        is_mqtt_5 = self._client.protocol is MQTTProtocolVersion.MQTTv5
        options = SubscribeOptions(noLocal=True) if is_mqtt_5 else None
        _, mid = self._client.subscribe(topic, options=options)
        if on_answer:
            self._awaited[mid] = on_answer

    def publish(
        self, topic: str, payload: str, retain: bool, on_answer: OnAnswer | None = None
    ) -> None:
        """The broker is asked for an answer only if there is someone to hear it."""
        sent = self._client.publish(topic, payload, qos=1 if on_answer else 0, retain=retain)
        if on_answer:
            self._awaited[sent.mid] = on_answer

    def close(self, farewell: tuple[str, str] | None, patience_s: float) -> None:
        """A broker sends the last will only when a client vanishes, so this says it instead."""
        if farewell:
            with suppress(RuntimeError):  # the connection has just gone, so the will is sent
                self._client.publish(*farewell, qos=1, retain=True).wait_for_publish(patience_s)
        self._client.disconnect()

    def _answered(self, mid: int, answer: ReasonCode) -> None:
        if on_answer := self._awaited.pop(mid, None):
            on_answer(answer)


def tls_context(config: Config) -> ssl.SSLContext:
    loading: object = config.ca_file
    try:
        context = ssl.create_default_context(cafile=config.ca_file)
        # Python 3.13 began to refuse the authority that a plain `openssl req -x509` makes.
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
        if config.cert_file:
            loading = f"{config.cert_file} and its key"
            # With no password given, OpenSSL would ask for one on the terminal.
            context.load_cert_chain(config.cert_file, config.key_file, password="")
    except OSError as error:
        cause = "it is not unencrypted PEM" if isinstance(error, ssl.SSLError) else error.strerror
        raise UserError(f"Cannot load {loading}: {cause}. Check mqtt.toml.") from error
    return context
