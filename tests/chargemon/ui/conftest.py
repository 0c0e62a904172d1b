import gc

import pytest

from tests.support.monitor import source, start_monitor, told, tray_exists, until  # noqa: F401


@pytest.fixture(autouse=True, scope="module")
def _skip_old_objects():
    """Otherwise the collection after each test would scan all that was ever imported."""
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True)
def _free_qt_objects_here():
    """Or a thread of some later test would, which can hang: see `chargemon.ui.collector`."""
    yield
    gc.collect()
