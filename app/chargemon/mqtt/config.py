"""Reads mqtt.toml. No message from here ever holds the password."""

import os
import re
import socket
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from chargemon.folders import with_home
from htcharger.errors import UserError
from htcharger.support.code_page import decode_whole_toml
from htcharger.support.tables import Table, about, check_number, check_truth, respell_keys
from htcharger.support.textfile import read_bytes, read_text
from htcharger.support.toml_file import check_format, parse_toml

FORMAT = 1
PASSWORD_VARIABLE = "CHARGEMON_MQTT_PASSWORD"
_MAX_BYTES = 16_384
_DEFAULT_PORTS = {"mqtt": 1883, "mqtts": 8883}
_INTERVAL_LIMITS_S = (0, 3600)
_FILE_KEYS = ("password_file", "ca_file", "cert_file", "key_file")
_TOPIC_KEYS = ("topic", "discovery_topic")
_TEXT_KEYS = ("broker", "username", "password", "machine", *_TOPIC_KEYS, *_FILE_KEYS)
_KEYS = ("format", *_TEXT_KEYS, "discovery", "interval_s")


@dataclass(frozen=True)
class Config:
    host: str
    port: int
    tls: bool
    machine: str
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    ca_file: Path | None = None
    cert_file: Path | None = None
    key_file: Path | None = None
    topic: str = "chargemon"
    discovery: bool = True
    discovery_topic: str = "homeassistant"
    interval_s: float = 5.0


def read_config(path: Path | None, broker: str | None = None) -> Config:
    """`broker` takes the place of the file's, and with it the file is optional."""
    table = _read_table(path) if path else {}
    folder = path.parent if path else Path()
    try:
        return _config(_checked(table) | ({"broker": broker} if broker else {}), folder)
    except UserError as error:
        raise UserError(f"{path}: {error}" if path else str(error)) from None


def _read_table(path: Path) -> dict[str, Any]:
    text = decode_whole_toml(read_bytes(path, _MAX_BYTES), str(path))
    try:
        table = parse_toml(text, str(path))
    except UserError as error:
        # What follows the first line is a quotation, perhaps of the password.
        raise UserError(str(error).partition("\n")[0]) from None
    return respell_keys(table, _KEYS)


def _checked(table: dict[str, Any]) -> dict[str, Any]:
    with about('key "format"'):
        check_format(table, FORMAT)
    for key, value in table.items():
        if key.lower() in ("host", "port", "tls"):
            raise UserError(f'{key} is part of the broker: broker = "mqtts://HOST:PORT".')
        # Not check_text, which would quote a password.
        if key in _TEXT_KEYS and not (isinstance(value, str) and value and "\0" not in value):
            raise UserError(f'{key} must be some text in "quotes".')
        if key in _TOPIC_KEYS and not re.fullmatch(r"[^+#$/\s][^+#\s]{0,199}", value):
            raise UserError(f"{key} must be a short topic with no spaces, + or #.")
    keys = Table(table, _KEYS, "a key of mqtt.toml")
    check_interval = partial(check_number, limits=_INTERVAL_LIMITS_S)
    return table | {
        "discovery": keys.optional("discovery", check_truth, Config.discovery),
        "interval_s": keys.optional("interval_s", check_interval, Config.interval_s),
    }


def _config(table: dict[str, Any], folder: Path) -> Config:
    if "broker" not in table:
        raise UserError('name the broker: broker = "mqtt://HOST".')
    host, port, tls, username = _parse_broker(table["broker"])
    files = {key: folder / with_home(table[key]) for key in _FILE_KEYS if key in table}
    password = _password(table.get("password"), files.pop("password_file", None))
    username = username or table.get("username")
    if password and not username:
        raise UserError("a password needs a user. Set username, or use mqtt://USER@HOST.")
    if re.search("[\ud800-\udfff]", f"{username}{password}"):
        raise UserError("the user and the password must be in UTF-8.")
    if files and not tls:
        raise UserError(
            f"{next(iter(files))} is for TLS. Start the broker's address with mqtts://."
        )
    if "key_file" in files and "cert_file" not in files:
        raise UserError("key_file needs its cert_file.")
    return Config(
        host,
        port,
        tls,
        table.get("machine", socket.gethostname())[:100],
        username,
        password,
        ca_file=files.get("ca_file"),
        cert_file=files.get("cert_file"),
        key_file=files.get("key_file"),
        **{key: table[key].rstrip("/") for key in _TOPIC_KEYS if key in table},
        discovery=table["discovery"],
        interval_s=table["interval_s"],
    )


def _parse_broker(text: str) -> tuple[str, int, bool, str | None]:
    text = text.strip()
    address = text if "://" in text else f"mqtt://{text}"
    if re.search(r":.*@", address.partition("://")[2], re.S):
        raise UserError(
            "keep the password out of the broker's address. "
            f"Use password_file in mqtt.toml, or set {PASSWORD_VARIABLE}."
        )
    wrong = UserError("the broker must be mqtt://[USER@]HOST[:PORT], or mqtts://... for TLS.")
    try:
        url = urlsplit(address)
        host, port = url.hostname or "", url.port
        host.encode("idna")
    except ValueError:
        raise wrong from None
    if url.scheme not in _DEFAULT_PORTS or not re.fullmatch(r"\S+", host) or port == 0:
        raise wrong
    if url.path.strip("/") or url.query or url.fragment:
        raise wrong
    username = unquote(url.username) if url.username else None
    return host, port or _DEFAULT_PORTS[url.scheme], url.scheme == "mqtts", username


def _password(written: str | None, file: Path | None) -> str | None:
    if written and file:
        raise UserError("give password or password_file, not both.")
    if from_environment := os.environ.get(PASSWORD_VARIABLE):
        return from_environment
    if file is None:
        return written
    if password := read_text(file, _MAX_BYTES).partition("\n")[0]:
        return password
    raise UserError(f"{file} is empty. Put the password on its first line.")
