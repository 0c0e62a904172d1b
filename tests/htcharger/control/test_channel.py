"""Both kinds of socket are real here. The loopback one is what Windows uses."""

import json
import stat
import tempfile
import threading
from contextlib import closing, suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from htcharger.control.channel import (
    MAX_LINE_BYTES,
    ControlListener,
    ServerRecord,
    ask,
    make_private_folder,
    read_record,
    record_path,
)
from htcharger.errors import UserError

PORT = 1234  # only a name: nothing listens on it


@pytest.fixture(params=[str, int], ids=["unix", "loopback"])
def handled(request, monkeypatch):
    """The requests that got through to a running listener."""
    requests, stop = [], threading.Event()

    def handle(message):
        requests.append(message["do"])
        return {"quotient": 6 / message["do"]}

    def serve():
        while not stop.is_set():
            listener.serve_one()

    with tempfile.TemporaryDirectory(dir="/tmp") as short:
        too_long_for_a_socket = f"{short}/{'x' * 120}"
        monkeypatch.setenv(
            "XDG_STATE_HOME", short if request.param is str else too_long_for_a_socket
        )
        with closing(ControlListener(PORT, handle)) as listener:
            assert isinstance(read_record(PORT).place, request.param)
            thread = threading.Thread(target=serve)
            thread.start()
            yield requests
            stop.set()
            read_record(PORT).is_live()  # wakes it
            thread.join()


def say(data):
    with read_record(PORT).connect(30) as sock, suppress(ConnectionError):
        sock.sendall(data)
        return sock.recv(100)
    return b""


def test_only_the_user_can_read_the_secret(handled):
    assert stat.S_IMODE(record_path(PORT).parent.stat().st_mode) == 0o700
    assert ask(PORT, {"do": 2}) == {"quotient": 3}


def test_a_request_without_the_secret_is_not_carried_out(handled):
    for secret in (None, "", "0" * 64, "\ud800é", ["a"], read_record(PORT).secret[:-1]):
        assert say(json.dumps({"do": 1, "secret": secret}).encode() + b"\n") == b""
    assert handled == []


@pytest.mark.slow
@settings(max_examples=30)
@given(st.binary() | st.sampled_from([b"[" * 50_000, b"a" * (2 * MAX_LINE_BYTES), b"[1]", b"{}"]))
def test_garbage_gets_no_answer_and_stops_nothing(handled, garbage):
    assert say(garbage + b"\n") == b""
    assert ask(PORT, {"do": 3}) == {"quotient": 2}


@pytest.mark.slow
def test_a_silent_connection_only_delays_the_next(handled, monkeypatch):
    monkeypatch.setattr("htcharger.control.channel._REQUEST_TIMEOUT_S", 0.5)
    with read_record(PORT).connect(30):
        assert ask(PORT, {"do": 3}) == {"quotient": 2}


def test_a_failing_handler_is_reported_and_survived(handled):
    with pytest.raises(UserError, match="ZeroDivisionError"):
        ask(PORT, {"do": 0})
    assert ask(PORT, {"do": 1}) == {"quotient": 6}


def test_a_second_server_does_not_take_a_live_ones_channel(handled):
    with pytest.raises(UserError, match="Another server"):
        ControlListener(PORT, dict)
    assert ask(PORT, {"do": 1}) == {"quotient": 6}


def test_an_open_folder_is_closed_and_a_link_is_refused(tmp_path):
    folder = record_path(PORT).parent
    folder.mkdir(mode=0o755, parents=True)
    make_private_folder()
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    folder.rmdir()
    folder.symlink_to(tmp_path)
    with pytest.raises(UserError, match="not a folder of your own"):
        make_private_folder()


@pytest.mark.parametrize(
    ("text", "record"),
    [
        ('{"format": 1, "place": 5000, "secret": "ab"}', ServerRecord(5000, "ab")),
        ('{"format": 1, "place": 70000, "secret": "ab"}', None),
        ('{"format": 1, "pla', None),
    ],
)
def test_a_format_1_record_opens_and_a_damaged_one_counts_as_none(text, record):
    make_private_folder()
    record_path(PORT).write_text(text)
    assert read_record(PORT) == record


def test_a_newer_record_is_left_untouched():
    make_private_folder()
    record_path(PORT).write_text('{"format": 2}')
    with pytest.raises(UserError, match="newer vcharger"):
        ControlListener(PORT, dict)
    assert record_path(PORT).read_text() == '{"format": 2}'
