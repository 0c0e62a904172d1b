"""A real Mosquitto on loopback."""

import getpass
import socket
import subprocess
import weakref
from contextlib import suppress

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from tests.support.commands import run, wait_for


class Broker:
    """`port` takes the settings under test. Listeners use another, which is open to all."""

    def __init__(self, folder):
        self.folder = folder
        self.port, self._open_port = self._reserve_port(), self._reserve_port()
        self._process = None
        self._clients = []

    def start(self, *settings):
        lines = [f"user {getpass.getuser()}", "per_listener_settings true"]
        lines += [f"listener {self.port} 127.0.0.1", *(settings or ["allow_anonymous true"])]
        lines += [f"listener {self._open_port} 127.0.0.1", "allow_anonymous true", ""]
        (file := self.folder / "mosquitto.conf").write_text("\n".join(lines))
        self._process = subprocess.Popen(["mosquitto", "-c", file])
        wait_for(self._answers, "Mosquitto")

    def stop(self):
        while self._clients:
            self._clients[-1].disconnect()
            self._clients.pop().loop_stop()
        if self._process:
            self._process.kill()
            self._process.wait()

    def listen(self):
        """Return a list that grows by every message, the retained ones first."""
        heard, subscribed = [], []
        self._clients.append(client := Client(CallbackAPIVersion.VERSION2))
        client.on_message = lambda _, __, message: heard.append(message)
        client.on_subscribe = lambda *_: subscribed.append(True)
        client.connect("127.0.0.1", self._open_port)
        client.subscribe("#")
        client.loop_start()
        wait_for(lambda: subscribed, "the subscription")
        return heard

    def publish(self, topic, payload, **options):
        self._clients[-1].publish(topic, payload, qos=1, **options).wait_for_publish(30)

    def wanting_password(self, user, password):
        (file := self.folder / "passwords").write_text(f"{user}:{password}\n")
        file.chmod(0o600)
        run(["mosquitto_passwd", "-U", file], check=True)
        return [f"password_file {file}"]

    def allowing(self, *topics):
        (file := self.folder / "acl").write_text("".join(f"topic {each}\n" for each in topics))
        return [f"acl_file {file}", "allow_anonymous true"]

    def wanting_tls(self, address="127.0.0.1", authority=None):
        certificate, key = self.certificate("broker", address, authority)
        return [f"certfile {certificate}", f"keyfile {key}"]

    def certificate(self, name, address="127.0.0.1", authority=None):
        """Without an authority's certificate and key, it is self-signed."""
        certificate, key = self.folder / f"{name}.pem", self.folder / f"{name}.key"
        command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2"
        command += f" -subj /CN={name} -addext subjectAltName=IP:{address}"
        signing = ["-CA", authority[0], "-CAkey", authority[1]] if authority else []
        run([*command.split(), *signing, "-out", certificate, "-keyout", key], check=True)
        return certificate, key

    def _reserve_port(self):
        """A socket that does not listen keeps other tests off the port, but not Mosquitto."""
        holder = socket.socket()
        weakref.finalize(self, holder.close)
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        return holder.getsockname()[1]

    def _answers(self):
        assert self._process.poll() is None, "Mosquitto ended"
        with suppress(OSError), socket.create_connection(("127.0.0.1", self._open_port)):
            return True
        return False
