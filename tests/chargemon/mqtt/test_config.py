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
        ("mqtt://a%20b@[::1]:1884", ("::1", 1884, False, "a b")),
    ],
)
def test_addresses(broker, expected):
    config = read_config(None, broker)
    assert (config.host, config.port, config.tls, config.username) == expected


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
        ('broker = "nas"\npassword = "s3cret"', "needs a user"),
        (f"{BROKER}password = s3cret", "line 2"),
        (f'{BROKER}pasword = "s3cret"', 'Did you mean "password"'),
        (f"{BROKER}port = 1883", "part of the broker"),
        (f'{BROKER}ca_file = "ca.pem"', "mqtts://"),
        (f'{BROKER}topic = "a/#"', "topic must be"),
        (f"{BROKER}interval_s = nan", '"interval_s": nan is not a number from 0 to 3600'),
        (f'{BROKER}password_file = "missing"', "Cannot read"),
        (f"{BROKER}format = 2", "Upgrade chargemon"),
        ("#" * 20_000, "over the limit"),
    ],
    ids=lambda text: text[-30:],
)
def test_a_mistake_is_named_without_the_password(file, text, words):
    file.write_text(text)
    with pytest.raises(UserError, match=words) as caught:
        read_config(file)
    assert str(file) in str(caught.value)
    assert "s3cret" not in str(caught.value)


def test_the_monitor_is_told_of_a_file_that_is_no_certificate(file):
    file.write_text('broker = "mqtts://127.0.0.1"\nca_file = "mqtt.toml"')
    assert start_from_config((problems := []).append) is None
    assert "not unencrypted PEM" in problems[0]


def test_the_monitor_is_told_of_the_missing_extra(file, monkeypatch):
    file.write_text(BROKER)
    monkeypatch.delitem(sys.modules, "chargemon.mqtt.publisher", raising=False)
    monkeypatch.setitem(sys.modules, "paho.mqtt.client", None)
    assert start_from_config((problems := []).append) is None
    assert "pip install" in problems[0]
