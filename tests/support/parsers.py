"""Every parser that we wrote, as a function of bytes, with sound samples to start from.

Whatever the bytes, each must return or raise UserError. tests/test_parsers.py tries that briefly,
and tests/fuzz.py at length. A parser that wants a file gets it in `folder`.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from chargemon.formats.paste import PasteParser
from chargemon.mqtt.config import read_config
from chargemon.settings import read_settings
from chargemon.skin.authoring.sample_states import parse_states
from chargemon.skin.format.svg import vet_svg
from chargemon.skin.store.library import load_skin
from chargemon.sources.parse import parse_source
from htcharger.detect.judge import examine
from htcharger.detect.read import Layout, read_with_currents
from htcharger.errors import UserError
from htcharger.protocol.report import decode
from htcharger.scenarios.load import load_scenario
from htcharger.support.durations import parse_time
from htcharger.usb.recording import chargers_in, read_entries
from htcharger.usb.session import Export, ProtocolError, Session
from tests.support.commands import ROOT
from tests.support.firmware import FixedFirmware
from tests.support.usbip_host import control, import_request, submit, unlink

_LONGEST_SAMPLE = 8000


class Parser(NamedTuple):
    parse: Callable
    samples: list[bytes]


def _files(*patterns):
    paths = [path for pattern in patterns for path in sorted(ROOT.glob(pattern))]
    assert paths, patterns
    return [path.read_bytes()[:_LONGEST_SAMPLE] for path in paths]


def _of_file(name, read):
    def parse(data, folder):
        (folder / name).write_bytes(data)
        read(folder / name)

    return parse


def _of_text(read):
    """As a word of the command line arrives."""
    return lambda data, _: read(data.replace(b"\0", b"").decode(errors="surrogateescape"))


def _ignore(note):
    pass


def _paste(text):
    paste = PasteParser(None, _ignore)
    for line in text.splitlines():
        with suppress(UserError):
            list(map(decode, paste.feed(line)))
    list(map(decode, paste.end()))


def _log(path):
    examine(read_with_currents(path, Layout(), _ignore), 0.0, None, _ignore)


def _mqtt(path):
    """It reads the password's file, which must not come to be one outside the folder."""
    if not re.search(rb"(?i)password.file.*[/~\\]", path.read_bytes()):
        read_config(path)


def _replay(path):
    numbers = chargers_in(path)
    assert all(entry.charger in numbers for entry in read_entries(path))


def _usbip_client(data, _):
    export = Export(FixedFirmware(bytes(8)), 1)
    session = Session({"1-1": export})
    with suppress(ProtocolError):  # the server then drops the client
        session.receive(data)
        export.device.beat()
    session.end()


_TALK = import_request() + control(1, 0x80, 6, 0x0100, length=18) + submit(2) + submit(3)
_TALK += control(4, 0x21, 9, 0x0300, data=b"ab") + unlink(5, 3)
_STATES = b'format = 1\n[states.a]\nreport = "1644857316448573"\nscale = 2\nlanguage = "zh_TW"\n'
_SOURCES = [b"hid:/dev/hidraw0", b"usbip://127.0.0.1:3240/1-1", b"usbip://[::1]", b"replay:~/a"]

PARSERS = {
    "paste": Parser(_of_text(_paste), _files("tests/chargemon/samples/pastes/*")),
    "recording": Parser(_of_file("replay", _replay), _files("tests/**/recording*.jsonl")),
    "capture": Parser(_of_file("replay", _replay), _files("tests/htcharger/usb/traces/*.pcap*")),
    "hid-recorder": Parser(_of_file("replay", _replay), _files("tests/htcharger/usb/traces/*.hid")),
    "log": Parser(_of_file("log.csv", _log), _files("tests/htcharger/detect/logs/*")),
    "scenario": Parser(
        _of_file("scenario.toml", load_scenario),
        _files("tests/**/scenario*.toml", "device/**/shipped/*default.toml", "device/**/usb*.toml"),
    ),
    "settings": Parser(_of_file("settings.toml", read_settings), _files("tests/**/settings*.toml")),
    "mqtt": Parser(_of_file("mqtt.toml", _mqtt), _files("tests/**/mqtt*.toml")),
    "skin": Parser(
        _of_file("skin.toml", load_skin),
        _files("skins/*/skin.toml", "tests/chargemon/**/skin.toml"),
    ),
    "skin-zip": Parser(_of_file("skin.zip", load_skin), _files("tests/releases/*/skin.zip")),
    "states": Parser(_of_text(lambda text: parse_states(text, "states.toml")), [_STATES]),
    "svg": Parser(
        lambda data, _: vet_svg(data, lambda image: "png"),
        _files("tests/chargemon/skin/paint/exports/*.svg", "skins/meter/art/*.svg"),
    ),
    "usbip": Parser(_usbip_client, [_TALK]),
    "source": Parser(_of_text(parse_source), _SOURCES),
    "time": Parser(_of_text(parse_time), [b"1h30m", b"1 day 2.5 secs", b"250ms"]),
}
