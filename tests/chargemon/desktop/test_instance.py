import errno
import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from chargemon.desktop import instance
from chargemon.desktop.instance import Request, answer_requests, claim
from htcharger.errors import UserError
from tests.support.commands import wait_for


def launch(folder, request=None):
    with claim(folder, request or Request()) as is_first:
        return is_first


@pytest.fixture
def running(tmp_path):
    with ExitStack() as first:
        assert first.enter_context(claim(tmp_path, Request()))
        yield first


@pytest.fixture
def launch_later(tmp_path, running):
    def start(request=None):
        outcome = pool.submit(launch, tmp_path, request)
        wait_for(lambda: list(tmp_path.glob("*.request")), "the request")
        return outcome

    with ThreadPoolExecutor() as pool:
        yield start


def test_a_later_launch_hands_over_its_request_and_leaves_no_file(tmp_path, launch_later):
    request, granted = Request(True, "hid", "/skins/été.zip", 4.9), []
    outcome = launch_later(request)
    answer_requests(tmp_path, granted.append)
    assert (outcome.result(), granted) == (False, [request])
    assert [path.name for path in tmp_path.iterdir()] == ["lock"]


def test_a_refusal_reaches_the_later_launch(tmp_path, launch_later):
    def refuse(request):
        raise UserError("Not now.")

    outcome = launch_later()
    answer_requests(tmp_path, refuse)
    with pytest.raises(UserError, match="Not now"):
        outcome.result()


def test_a_launch_takes_over_from_a_monitor_that_is_quitting(running, launch_later):
    outcome = launch_later()
    running.close()
    assert outcome.result() is True


def test_a_hung_monitor_is_named(tmp_path, running, monkeypatch):
    monkeypatch.setattr(instance, "ANSWER_WITHIN_S", 0.05)
    with pytest.raises(UserError, match="does not answer"):
        launch(tmp_path)


def test_the_request_of_a_killed_launch_is_dropped(tmp_path):
    (tmp_path / "1.request").write_text("{}")
    os.utime(tmp_path / "1.request", (0, 0))
    answer_requests(tmp_path, pytest.fail)
    assert list(tmp_path.iterdir()) == []


def test_a_request_of_another_version_is_refused(tmp_path):
    (tmp_path / "1.request").write_text('{"colour": 3}')
    answer_requests(tmp_path, pytest.fail)
    assert "Another version" in (tmp_path / "1.answer").read_text()


def test_with_nowhere_to_lock_the_monitor_still_starts(tmp_path, capsys):
    (tmp_path / "a file").touch()
    assert launch(tmp_path / "a file/running")
    assert "cannot look for a running monitor" in capsys.readouterr().err


def test_with_no_file_locks_the_monitor_still_starts(tmp_path, capsys, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    assert launch(tmp_path)
    assert "No locks available" in capsys.readouterr().err
