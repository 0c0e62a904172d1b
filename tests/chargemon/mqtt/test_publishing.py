import json
import logging
import os
import re
import socket
import subprocess
from contextlib import ExitStack, closing, contextmanager
from datetime import datetime
from types import SimpleNamespace

import pytest

from chargemon.cli.main import main
from chargemon.formats.as_json import reading_json
from chargemon.mqtt.config import PASSWORD_VARIABLE, Config
from chargemon.mqtt.publisher import Publisher
from chargemon.mqtt.start import config_file
from chargemon.reading import Estimate
from chargemon.tracking.stay import NamedCell
from chargemon.tracking.tracker import Situation, Tracker
from htcharger import VirtualCharger
from tests.support.charges import UNPLUGGED, cell, hold, reading, write_recording
from tests.support.commands import CHARGEMON, chargemon, wait_for

pytestmark = pytest.mark.needs("mosquitto", "mosquitto_passwd", "openssl")

READING = reading(0, cell("charging", 1.35), estimates=(Estimate(41.5, 7200), None))
STATUS, AVAILABILITY, STATE = (
    f"chargemon/desk/{topic}" for topic in ("status", "1-2/availability", "1-2/state")
)
OTHER = "chargemon/desk/1-3/availability"
PASSWORD = "s3cret pass#word"


@pytest.fixture
def problems():
    return []


@pytest.fixture
def publish(broker, problems):
    def start(tls=False, machine="desk", first=READING, **settings):
        config = Config("127.0.0.1", broker.port, tls, machine, **settings)
        publisher = running.enter_context(closing(Publisher(config, problems.append)))
        publisher.handle(Situation(first))
        return publisher

    with ExitStack() as running:
        yield start


def payloads(heard, pattern):
    return [each.payload.decode() for each in list(heard) if re.fullmatch(pattern, each.topic)]


def hear(heard, pattern, last=None):
    """Wait for a message on these topics, or until the latest is `last`."""

    def arrived():
        found = payloads(heard, pattern)
        return found if found and last in (None, found[-1]) else None

    return wait_for(arrived, f"{pattern} {last}")


def test_home_assistant_finds_a_device_whose_sensors_read_the_state(broker, publish):
    broker.start()
    heard = broker.listen()
    publish()
    state = json.loads(hear(heard, STATE)[0])
    assert reading_json(READING).items() <= state.items()
    hear(heard, STATUS, "online")

    late = broker.listen()
    discovery = r"homeassistant/sensor/[\w-]+/[\w-]+/config"
    wait_for(lambda: len(payloads(late, discovery)) == 20, "the retained sensors")
    sensors, values = [json.loads(each) for each in payloads(late, discovery)], {}
    for sensor in sensors:
        assert sensor["state_topic"] == STATE
        assert [each["topic"] for each in sensor["availability"][:2]] == [STATUS, AVAILABILITY]
        path = re.fullmatch(r"{{ value_json\.(\w+)\[(\d)]\.(\w+) .*}}", sensor["value_template"])
        values[sensor["name"]] = state[path[1]][int(path[2])][path[3]]
    assert len({sensor["unique_id"] for sensor in sensors}) == 20
    assert values["Battery1 estimated charge"] == 41.5
    assert (values["Battery1 voltage"], values["Battery2 state"]) == (1.348, "empty")
    assert hear(late, AVAILABILITY) == ["online"]
    assert not payloads(late, STATE)

    broker.publish("homeassistant/status", "online")
    hear(late, STATE)


def test_a_change_of_state_goes_out_at_once_and_repeats_and_demos_do_not(broker, publish):
    broker.start()
    heard = broker.listen()
    publisher = publish(interval_s=3600, discovery=False)
    hear(heard, STATUS, "online")
    publisher.handle(Situation(reading(1, cell("charging", 1.36))))
    publisher.handle(Situation(reading(2, cell("bad", 1.7), simulated=True)))
    publisher.handle(Situation(reading(3, cell("complete", 1.45))))
    publisher.handle(Situation(UNPLUGGED))
    assert hear(heard, AVAILABILITY, "offline") == ["online", "offline"]
    states = [json.loads(each)["slots"][0]["state"] for each in payloads(heard, STATE)]
    assert states == ["charging", "complete"]
    assert not payloads(heard, "homeassistant/.*")
    publisher.handle(Situation(READING))
    hear(heard, AVAILABILITY, "online")
    publisher.close()
    hear(heard, STATUS, "offline")


def test_machines_meet_in_one_broker_whatever_their_names(broker, publish):
    broker.start()
    heard = broker.listen()
    for machine in ("desk", "書房", "客廳", "a/b #+"):
        publish(machine=machine)

    def topics():
        return {each.topic for each in list(heard) if each.topic.endswith("/1-2/state")}

    wait_for(lambda: len(topics()) == 4, "four machines")
    assert {topic.count("/") for topic in topics()} == {3}


def test_it_waits_for_the_broker_and_reconnects_with_the_present_state(broker, publish, problems):
    publisher = publish()
    wait_for(lambda: problems, "the complaint")
    broker.start()
    hear(broker.listen(), STATUS, "online")
    broker.stop()
    wait_for(lambda: len(problems) == 2, "the loss")
    publisher.handle(Situation(UNPLUGGED))
    broker.start()
    heard = broker.listen()
    hear(heard, STATUS, "online")
    assert hear(heard, AVAILABILITY) == ["offline"]
    hear(heard, "homeassistant/.*")
    assert [problem.split()[0] for problem in problems] == ["Cannot", "Lost"]


def order(heard, *topics):
    """Each message's payload, or for a reading the first slot's state."""
    return [
        json.loads(each.payload)["slots"][0]["state"]
        if each.topic == STATE
        else each.payload.decode()
        for each in list(heard)
        if each.topic in topics
    ]


def test_the_new_state_goes_out_before_the_charger_is_online(broker, publish):
    broker.start()
    heard = broker.listen()
    publisher = publish()
    hear(heard, STATUS, "online")
    for event in (reading(1, cell("complete", 1.45)), UNPLUGGED, READING, UNPLUGGED):
        publisher.handle(Situation(event))
    wait_for(lambda: len(order(heard, STATE, AVAILABILITY)) == 7, "every message")
    assert order(heard, STATE, AVAILABILITY) == [
        *("charging", "online", "complete", "offline", "charging", "online", "offline")
    ]


def test_after_a_crash_its_chargers_are_offline_before_the_machine_is_online(broker, publish):
    broker.start()
    heard = broker.listen()
    broker.publish(gone := "chargemon/desk/3-1/availability", "online", retain=True)
    publish()
    hear(heard, STATUS, "online")
    assert payloads(heard, gone) == ["online", "offline"]
    assert [each.topic for each in heard if each.topic in (gone, STATUS)] == [gone, gone, STATUS]
    assert payloads(heard, AVAILABILITY) == ["online"]


def test_the_late_will_of_an_earlier_run_is_taken_back(broker, publish):
    broker.start()
    heard = broker.listen()
    publish()
    hear(heard, STATUS, "online")
    broker.publish(STATUS, "offline", retain=True)
    wait_for(lambda: payloads(heard, STATUS) == ["online", "offline", "online"], "the correction")


def settle(broker, heard):
    """Return once the listener has heard all that the broker had been sent."""
    count = len(payloads(heard, "mark"))
    broker.publish("mark", "")
    wait_for(lambda: len(payloads(heard, "mark")) > count, "the mark")


def retained(broker):
    settle(broker, heard := broker.listen())
    return {each.topic: each.payload.decode() for each in heard if each.retain}


def tracked(publisher):
    """Gives events to a tracker, and its situations to the publisher."""
    tracker = Tracker()

    def handle(event):
        for situation in tracker.handle(event):
            publisher.handle(situation)

    return SimpleNamespace(handle=handle, tracker=tracker)


def test_an_outage_of_the_whole_source_takes_every_charger_offline(broker, publish):
    broker.start()
    heard = broker.listen()
    source = tracked(publish())
    for port in ("1-2", "1-3"):
        hold(source, 0, 5, cell("charging", 1.35), port=port)
    hear(heard, OTHER, "online")
    source.handle(UNPLUGGED._replace(port=None))
    hear(heard, AVAILABILITY, "offline")
    hear(heard, OTHER, "offline")


def test_the_state_has_the_cells_name_its_count_and_when_it_is_ready(broker, publish):
    broker.start()
    heard = broker.listen()
    source = tracked(publish(interval_s=3600, discovery=False))
    hear(heard, STATUS, "online")
    hold(source, 0, 360, cell("charging", 1.35))
    [stay] = source.tracker.stays
    source.tracker.describe(stay.key, NamedCell('電池 "A"'), "")
    hold(source, 361, 361, cell("charging", 1.35))
    wait_for(lambda: '"name": "' in payloads(heard, STATE)[-1], "the name")
    state = json.loads(payloads(heard, STATE)[-1])
    first, second = state["cells"]
    assert (first["name"], first["estimated_out_mah"]) == ('電池 "A"', 0)
    assert first["estimated_in_mah"] == pytest.approx(500 * 361 / 3600, abs=0.1)
    left = datetime.fromisoformat(first["ready"]) - datetime.fromisoformat(state["time"])
    assert left.total_seconds() == pytest.approx(state["estimates"][0]["remaining_s"], abs=31)
    assert set(second.values()) == {2, None}


@pytest.mark.parametrize("port", ["1-2", "1-3"], ids=["the same charger", "another"])
def test_a_second_publisher_comes_and_goes_unnoticed(broker, publish, port):
    broker.start()
    heard = broker.listen()
    first = publish()
    assert first.connected.wait(30)
    second = publish(first=READING._replace(port=port))
    wait_for(lambda: len(payloads(heard, STATUS)) == 2, "the second")
    second.close()
    settle(broker, heard)
    assert set(payloads(heard, f"{STATUS}|{AVAILABILITY}")) == {"online"}
    assert payloads(heard, OTHER) == (["online", "offline"] if port == "1-3" else [])
    first.close()
    hear(heard, STATUS, "offline")
    hear(heard, AVAILABILITY, "offline")


def test_a_roll_call_tells_a_live_charger_from_one_that_a_crash_left(broker, publish):
    broker.start()
    heard = broker.listen()
    assert publish().connected.wait(30)
    broker.publish(gone := "chargemon/desk/3-1/availability", "online", retain=True)
    publish(first=READING._replace(port="1-3"))
    hear(heard, gone, "offline")
    settle(broker, heard)
    assert set(payloads(heard, f"{STATUS}|{AVAILABILITY}|{OTHER}")) == {"online"}


def test_when_another_publisher_crashes_only_its_charger_stays_offline(broker, publish):
    broker.start()
    heard = broker.listen()
    assert publish().connected.wait(30)
    broker.publish(OTHER, "online", retain=True)
    broker.publish(STATUS, "offline", retain=True)
    wait_for(lambda: len(payloads(heard, STATUS)) == 3, "the correction")
    assert order(heard, STATUS, OTHER) == ["online", "online", "offline", "offline", "online"]
    assert payloads(heard, AVAILABILITY) == ["online"]


def test_a_false_offline_is_taken_back_and_junk_does_no_harm(broker, publish):
    broker.start()
    heard = broker.listen()
    assert publish(interval_s=3600).connected.wait(30)
    for junk in (b"\xff", "[]", '{"id": []}', '{"id": "x", "chargers": 3}'):
        broker.publish("chargemon/desk/roll-call", junk)
    broker.publish(AVAILABILITY, "offline", retain=True)
    wait_for(lambda: len(payloads(heard, AVAILABILITY)) == 3, "the correction")
    assert order(heard, STATE, AVAILABILITY)[-3:] == ["offline", "charging", "online"]


@pytest.mark.parametrize("discovery", [True, False])
def test_only_our_own_sensors_that_are_out_of_use_are_withdrawn(broker, publish, discovery):
    broker.start()
    broker.listen()
    ours = '{"origin": {"name": "chargemon"}}'
    sensors = {
        "chargemon_desk_1-2/slot1_dropped": (ours, False),
        "chargemon_desk_4-4/slot1_volts": (ours, discovery),  # it may be plugged in again
        "chargemon_desk_1-2/by_hand": ('{"name": "Mine"}', True),
        "chargemon_desk_1-2/junk": ("[", True),
        "chargemon_desk-2_1-2/slot1_dropped": (ours, True),
    }
    for name, (payload, _) in sensors.items():
        broker.publish(f"homeassistant/sensor/{name}/config", payload, retain=True)
    assert publish(discovery=discovery).connected.wait(30)
    left = retained(broker)
    for name, (_, stays) in sensors.items():
        assert (f"homeassistant/sensor/{name}/config" in left) == stays, name


def test_a_charger_that_moves_leaves_no_device_behind(broker, publish):
    broker.start()
    heard = broker.listen()
    source = tracked(publish())
    hear(heard, STATUS, "online")
    hold(source, 0, 20, cell("charging", 1.35))
    source.handle(UNPLUGGED)
    hold(source, 30, 50, cell("charging", 1.35), port="1-3")
    hear(heard, OTHER, "online")
    devices = {topic.split("/")[2] for topic in retained(broker) if topic.endswith("/config")}
    assert devices == {"chargemon_desk_1-3"}


def test_the_state_is_repeated_while_home_assistant_makes_its_sensors(broker, publish, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr("chargemon.mqtt.publisher.time", clock)
    broker.start()
    heard = broker.listen()
    publisher = publish(interval_s=3600)
    hear(heard, STATUS, "online")
    for t_s in (0.5, 1, 1.5, 2, 3, 4, 4000, 7599, 7600):
        clock.monotonic = lambda t_s=t_s: t_s
        publisher.handle(Situation(reading(t_s, cell("charging", 1.35))))
    publisher.handle(Situation(UNPLUGGED))
    hear(heard, AVAILABILITY, "offline")
    times = [json.loads(each)["time"][11:19] for each in payloads(heard, STATE)]
    assert times == ["09:00:00", "09:00:01", "09:00:02", "09:00:04", "10:06:40", "11:06:40"]


@pytest.mark.parametrize(
    ("allowed", "denied"),
    [
        (["chargemon/#"], "homeassistant/sensor/"),
        (["homeassistant/#", STATUS, AVAILABILITY], STATE),
        (["other/#"], "homeassistant/sensor/"),
    ],
)
def test_a_denied_topic_is_named_once(broker, publish, problems, allowed, denied):
    broker.start(*broker.allowing(*allowed))
    publisher = publish()
    wait_for(lambda: problems, "the complaint")
    publisher.close()
    (problem,) = problems
    assert denied in problem
    assert "Not authorized" in problem


def test_leave_to_write_is_enough(broker, publish, problems):
    broker.start(*broker.allowing("write chargemon/#", "write homeassistant/#"))
    heard = broker.listen()
    assert publish().connected.wait(30)
    hear(heard, STATUS, "online")
    assert problems == []


def test_the_verb_fails_if_it_may_not_publish(broker):
    broker.start(*broker.allowing("other/#"))
    result = chargemon("mqtt", "--broker", f"127.0.0.1:{broker.port}")
    assert result.returncode == 1
    assert "/status: Not authorized" in result.stderr


@pytest.mark.parametrize("refusal", [b"\x20\x02\x00\x01", b""], ids=["answered", "dropped"])
def test_a_broker_that_knows_no_mqtt_5_is_asked_in_3_1_1(broker, publish, problems, refusal):
    with socket.create_server(("127.0.0.1", broker.port)) as old_broker:
        old_broker.settimeout(30)
        publish()
        with old_broker.accept()[0] as first:
            assert b"MQTT\x05" in first.recv(1000)
            first.sendall(refusal)
        with old_broker.accept()[0] as second:
            assert b"MQTT\x04" in second.recv(1000)
            second.sendall(b"\x20\x02\x00\x00")
            assert any(STATE.encode() in data for data in iter(lambda: second.recv(65536), b""))
            assert problems == []
        wait_for(lambda: problems, "the loss")


def test_a_web_server_in_the_brokers_place_is_reported(broker, publish, problems):
    with socket.create_server(("127.0.0.1", broker.port)) as web_server:
        web_server.settimeout(30)
        publish()
        for _ in ("MQTT 5", "MQTT 3.1.1"):
            with web_server.accept()[0] as asking:
                asking.recv(1000)
                asking.sendall(b"HTTP/1.1 400 Bad Request\r\n" + b"Server: web\r\n" * 20)
        assert "Check the port" in wait_for(lambda: problems, "the complaint")[0]


def test_tls_with_a_password_and_a_client_certificate(broker, publish, problems, caplog):
    caplog.set_level(logging.DEBUG)
    certificate, key = broker.certificate("client")
    wanting_certificate = [f"cafile {certificate}", "require_certificate true"]
    broker.start(
        *broker.wanting_tls(), *broker.wanting_password("me", PASSWORD), *wanting_certificate
    )
    heard = broker.listen()
    files = {"ca_file": broker.folder / "broker.pem", "cert_file": certificate, "key_file": key}
    publish(tls=True, username="me", password=PASSWORD, **files)
    hear(heard, STATE)
    assert problems == []
    assert "Connected" in caplog.text
    assert PASSWORD not in caplog.text


def test_a_home_made_authority_is_trusted(broker, publish, problems):
    authority = broker.certificate("authority")
    broker.start(*broker.wanting_tls(authority=authority), "allow_anonymous true")
    publisher = publish(tls=True, ca_file=authority[0])
    wait_for(lambda: problems or publisher.connected.is_set(), "an answer")
    assert problems == []


@pytest.mark.parametrize(
    ("address", "trusted", "tls", "words"),
    [
        ("127.0.0.1", False, True, "Set ca_file"),
        ("127.0.0.2", True, True, "a name that is in its certificate"),
        ("127.0.0.1", False, False, "wants TLS"),
    ],
)
def test_tls_that_does_not_fit_is_explained(
    broker, publish, problems, address, trusted, tls, words
):
    broker.start(*broker.wanting_tls(address), "allow_anonymous true")
    publisher = publish(tls=tls, ca_file=broker.folder / "broker.pem" if trusted else None)
    assert words in wait_for(lambda: problems, "the complaint")[0]
    assert not publisher.connected.is_set()


def test_tls_to_a_plain_port_is_explained(broker, publish, problems):
    broker.start()
    publish(tls=True)
    assert "that this port uses TLS" in wait_for(lambda: problems, "the complaint")[0]


@contextmanager
def running(*words, **options):
    with VirtualCharger() as charger:
        charger.insert(1)
        with subprocess.Popen([*CHARGEMON, *words, "--source", charger.url], **options) as process:
            try:
                yield process
            finally:
                process.kill()


@pytest.mark.parametrize(("stop", "status"), [("terminate", 0), ("kill", -9)])
def test_the_verb_needs_no_display_and_is_offline_however_it_ends(broker, stop, status):
    broker.start(*broker.wanting_password("me", PASSWORD))
    heard = broker.listen()
    environment = os.environ | {PASSWORD_VARIABLE: PASSWORD, "QT_QPA_PLATFORM": ""}
    url = f"mqtt://me@127.0.0.1:{broker.port}"
    with running("mqtt", "--broker", url, env=environment) as process:
        state = json.loads(hear(heard, "chargemon/.*/state")[0])
        getattr(process, stop)()
        assert process.wait(60) == status
    assert state["slots"][0]["state"] == "charging"
    assert hear(heard, "chargemon/.*/status", "offline") == ["online", "offline"]


def test_the_monitor_publishes_once_there_is_a_settings_file(broker, home):
    broker.start(*broker.wanting_password("me", PASSWORD))
    heard = broker.listen()
    config_file().parent.mkdir(parents=True)
    url = f"mqtt://me@127.0.0.1:{broker.port}"
    config_file().write_text(f'broker = "{url}"\npassword = "{PASSWORD}"')
    with running("--window", "hide"):
        hear(heard, "chargemon/.*/state")
    (log,) = home.rglob("*.log")
    assert "MQTT broker" in log.read_text()
    assert PASSWORD not in log.read_text()


@pytest.mark.parametrize("words", [["record"], ["mqtt", "--keep-trying"]])
def test_the_terminal_says_when_the_broker_is_reached_and_not_before(broker, tmp_path, words):
    config_file().parent.mkdir(parents=True)
    config_file().write_text(f'broker = "mqtt://127.0.0.1:{broker.port}"')
    with (log := tmp_path / "stderr").open("w") as stderr, running(*words, stderr=stderr):
        wait_for(lambda: "Cannot reach" in log.read_text(), "the complaint")
        assert "publishing" not in log.read_text()
        broker.start()
        wait_for(lambda: f"publishing to 127.0.0.1:{broker.port}." in log.read_text(), "the news")


def test_a_wrong_password_is_named_but_not_shown(broker):
    broker.start(*broker.wanting_password("me", "another"))
    url = f"mqtt://me@127.0.0.1:{broker.port}"
    environment = os.environ | {PASSWORD_VARIABLE: PASSWORD}
    result = chargemon("mqtt", "--broker", url, "--debug", env=environment)
    assert result.returncode == 1
    assert "Check the username and password" in result.stderr
    assert PASSWORD not in result.stderr


def test_the_verb_publishes_a_replay_to_its_end(broker, tmp_path):
    broker.start()
    heard = broker.listen()
    source = write_recording(
        tmp_path / "r.jsonl", [READING, READING, reading(0.2, cell("complete", 1.4))]
    )
    assert (
        chargemon("mqtt", "--broker", f"127.0.0.1:{broker.port}", "--source", source).returncode
        == 0
    )
    hear(heard, "chargemon/.*/status", "offline")
    assert len(payloads(heard, "chargemon/.*/state")) == 2


def test_with_no_broker_set_it_says_where_to_set_one(capsys):
    assert main(["mqtt"]) == 1
    assert str(config_file()) in capsys.readouterr().err
