"""The pytest plugin. Every test run loads it, so the charger itself loads with its fixtures."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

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
    args, keys = (mark.args, dict(mark.kwargs)) if mark else ((), {})
    scenario = _find(args[0] if args else keys.pop("scenario", None), request)
    with VirtualCharger(scenario, *args[1:], **keys) as charger:
        yield charger


@pytest.fixture
def virtual_hid(
    virtual_charger: "VirtualCharger", request: pytest.FixtureRequest
) -> "Iterator[VirtualCharger]":
    """The same charger, plugged in for code that uses the hid or the hidraw module."""
    from htcharger.testing.hid import plugged_in

    mark = request.node.get_closest_marker("virtual_hid")
    if mark and (mark.args or mark.kwargs.keys() - {"backlog"}):
        raise TypeError(
            "The virtual_hid mark takes only backlog=True. "
            "The charger's arguments belong in the virtual_charger mark."
        )
    keeps_backlog = mark and mark.kwargs.get("backlog")
    with plugged_in(virtual_charger.url) as port:
        if not keeps_backlog:
            virtual_charger.around_changes = port.discarding_backlog
        yield virtual_charger


def _find(scenario: Any, request: pytest.FixtureRequest) -> Any:
    """Look for a scenario's file in the current folder, beside the test, and in pytest's root."""
    if isinstance(scenario, str | Path) and Path(scenario).suffix:
        for folder in (Path(), request.path.parent, request.config.rootpath):
            if (folder / scenario).is_file():
                return folder / scenario
    return scenario
