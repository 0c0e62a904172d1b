from functools import partial

import pytest

from chargemon.history.store import Store
from chargemon.tracking.tracker import Tracker
from tests.support.charges import problems, recorder, start_recorder  # noqa: F401


@pytest.fixture(autouse=True)
def without_estimates(monkeypatch):
    """No record holds an estimate, and making them would take most of these tests' time."""
    monkeypatch.setattr("chargemon.history.recorder.Tracker", partial(Tracker, estimates=False))


@pytest.fixture(autouse=True)
def no_hidden_bug(problems):  # noqa: F811
    """The recorder survives an exception on its thread, and only reports it."""
    yield
    assert not [problem for problem in problems if "could not be recorded" in problem]


@pytest.fixture
def store():
    with Store(None) as store:
        yield store
