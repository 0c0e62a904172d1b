"""The pytest plugin. Every test run loads it, so the charger itself loads with its fixtures."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from htcharger.virtual import VirtualCharger


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "virtual_charger(scenario, speed, beat_s): the arguments of that fixture's VirtualCharger",
    )
    config.addinivalue_line(
        "markers",
        "virtual_hid(backlog=True): keep unread reports when the test changes the charger",
    )


@pytest.fixture
def virtual_charger(request: pytest.FixtureRequest) -> "Iterator[VirtualCharger]":
    """A served VirtualCharger, empty and paused unless a virtual_charger mark says otherwise."""
    from htcharger.virtual import VirtualCharger

    mark = request.node.get_closest_marker("virtual_charger")
    with VirtualCharger(*mark.args, **mark.kwargs) if mark else VirtualCharger() as charger:
        yield charger


@pytest.fixture
def virtual_hid(
    virtual_charger: "VirtualCharger", request: pytest.FixtureRequest
) -> "Iterator[VirtualCharger]":
    """The same charger, plugged in for code that uses the hid or the hidraw module."""
    from htcharger.testing.hid import plugged_in

    mark = request.node.get_closest_marker("virtual_hid")
    keeps_backlog = mark and _virtual_hid_mark(*mark.args, **mark.kwargs)
    with plugged_in(virtual_charger.url) as port:
        if not keeps_backlog:
            virtual_charger.around_changes = port.discarding_backlog
        yield virtual_charger


def _virtual_hid_mark(*, backlog: bool = False) -> bool:
    return backlog
