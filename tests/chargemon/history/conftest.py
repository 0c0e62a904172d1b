from functools import partial

import pytest

from chargemon.tracking.tracker import Tracker
from tests.support.charges import problems, recorder, start_recorder  # noqa: F401


@pytest.fixture(autouse=True)
def without_estimates(monkeypatch):
    """No record holds an estimate, and making them would take most of these tests' time."""
    monkeypatch.setattr("chargemon.history.recorder.Tracker", partial(Tracker, estimates=False))
