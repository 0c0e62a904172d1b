import re
import socket
import sys
from pathlib import Path

import pytest

from chargemon.mqtt import start_from_config
from chargemon.mqtt.config import PASSWORD_VARIABLE, Config, read_config
from chargemon.mqtt.start import config_file
from htcharger.errors import UserError

SAMPLE = Path(__file__).parents[1] / "samples" / "mqtt-1.toml"
BROKER = 'broker = "mqtt://me@127.0.0.1"\n'


@pytest.fixture
def file():
    config_file().parent.mkdir(parents=True)
    return config_file()


def test_format_1_still_reads():
    files = [SAMPLE.with_name(name) for name in ("ca.pem", "client.pem", "client.key")]
    config = read_config(SAMPLE)
    assert config == Config(
        *("broker.example", 8884, True, "desk", "chargemon", "s3cret"),
        *(*files, "home/chargers", False, "ha", 2.5),
    )
    assert "s3cret" not in repr(config)


@pytest.mark.parametrize(
    ("broker", "expected"),
    [
        ("nas", ("nas", 1883, False, None)),
        (" MQTTS://Nas/ ", ("nas", 8883, True, None)),
        ("mqtts://me@nas:1", ("nas", 1, True, "me")),
        ("mqtt://a%20b@[::1]:1884", ("::1", 1884, False, "a b")),
    ],
)
def test_addresses(broker, expected):
    config = read_config(None, broker)
    assert (config.host, config.port, config.tls, config.username) == expected


@pytest.mark.parametrize(
    "broker",
    ["mqtt://", "my nas", "nas:0", "nas:port", "nas:65536", "nas/X", "nas?x", "nas#x", "a..b"],
)
def test_a_wrong_address_is_refused(broker):
    with pytest.raises(UserError, match=r"^the broker must be mqtt://\[USER@]HOST"):
        read_config(None, broker)


def test_the_defaults(file):
    file.write_text('broker = "nas"')
    assert read_config(file) == Config(
        *("nas", 1883, False, socket.gethostname()),
        topic="chargemon",
        discovery=True,
        discovery_topic="homeassistant",
        interval_s=5,
    )


def test_a_broker_on_the_command_line_keeps_the_rest_of_the_file(file):
    file.write_text(f'{BROKER}username = "you"\npassword = "s3cret"\ntopic = "home/BOX/"')
    config = read_config(file, "nas")
    assert (config.host, config.username, config.password) == ("nas", "you", "s3cret")
    assert config.topic == "home/BOX"


def test_the_password_is_the_first_line_of_its_file(file):
    file.write_text(f'{BROKER}password_file = "secret.txt"')
    file.with_name("secret.txt").write_text(" two words \nmy note\n")
    assert read_config(file).password == " two words "
    file.with_name("secret.txt").write_text("\ns3cret")
    with pytest.raises(UserError, match=r"secret\.txt is empty"):
        read_config(file)


def test_a_password_that_is_not_utf_8_is_refused(monkeypatch):
    monkeypatch.setenv(PASSWORD_VARIABLE, "caf\udce9")
    with pytest.raises(UserError, match="must be in UTF-8"):
        read_config(None, "me@nas")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_password_file_as_editors_save_it_gives_way_to_the_variable(file, monkeypatch, encoding):
    file.write_text(f'{BROKER}Password_File = "secret.txt"', encoding)
    file.with_name("secret.txt").write_bytes("pässword\r\n".encode(encoding))
    assert read_config(file).password == "pässword"
    monkeypatch.setenv(PASSWORD_VARIABLE, "other")
    assert read_config(file).password == "other"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "name the broker"),
        ('broker = "http://nas"', "must be mqtt://"),
        ('broker = "mqtt://me:s3cret@nas"', "keep the password out"),
        ('broker = "mqtt://me:s3cret://\\n@nas"', "keep the password out"),
        ('broker = "nas"\npassword = "s3cret"', "needs a user"),
        (f"{BROKER}password = s3cret", r"mqtt\.toml.*line 2"),
        (f'{BROKER}pasword = "s3cret"', 'Did you mean "password"'),
        (f"{BROKER}port = 1883", "part of the broker"),
        (f'{BROKER}Host = "nas"', "part of the broker"),
        (f"{BROKER}tls = true", "part of the broker"),
        (f'{BROKER}password = ["s3cret"]', "password must be some text"),
        (f'{BROKER}password = "s3cret\\u0000"', "password must be some text"),
        (f'{BROKER}machine = ""', "machine must be some text"),
        (f'{BROKER}password = "s3cret"\npassword_file = "a"', "not both"),
        ('broker = "mqtts://nas"\nkey_file = "a.key"', "needs its cert_file"),
        (f'{BROKER}discovery = "perhaps"', '"discovery"'),
        (f'{BROKER}colour = "red"', "a key of mqtt.toml"),
        (f'{BROKER}ca_file = "ca.pem"', "ca_file is for TLS.*mqtts://"),
        (f'{BROKER}topic = "a/#"', "topic must be"),
        (f"{BROKER}interval_s = nan", '"interval_s": nan is not a number from 0 to 3600'),
        (f'{BROKER}password_file = "missing"', "Cannot read"),
        (f"{BROKER}format = 2", '"format".*Upgrade chargemon'),
        ("#" * 20_000, "over the limit"),
    ],
    ids=lambda text: re.sub(r"\W+", " ", text[-30:]),
)
def test_a_mistake_is_named_without_the_password(file, text, words):
    file.write_text(text)
    with pytest.raises(UserError, match=words) as caught:
        read_config(file)
    assert str(file) in str(caught.value)
    assert "s3cret" not in str(caught.value)


def test_a_file_in_another_code_page_is_named(file):
    file.write_bytes(f'{BROKER}machine = "書房電腦"'.encode("big5"))
    with pytest.raises(UserError, match=r"mqtt\.toml: line 2 is not Unicode"):
        read_config(file)


def test_the_monitor_is_told_of_a_file_that_is_no_certificate(file):
    file.write_text('broker = "mqtts://127.0.0.1"\nca_file = "mqtt.toml"')
    assert start_from_config((problems := []).append) is None
    assert "not unencrypted PEM" in problems[0]
    assert "MQTT is off until" in problems[0]


def test_the_monitor_is_told_of_the_missing_extra(file, monkeypatch):
    file.write_text(BROKER)
    monkeypatch.delitem(sys.modules, "chargemon.mqtt.publisher", raising=False)
    monkeypatch.setitem(sys.modules, "paho.mqtt.client", None)
    assert start_from_config((problems := []).append) is None
    assert "pip install" in problems[0]
