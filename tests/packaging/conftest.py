import os
import sys
from pathlib import Path

import pytest

from tests.system.desktop import desktop  # noqa: F401


@pytest.fixture(scope="session")
def offline_pip():
    """The environment in which pip installs only from the wheels that dev.py fetched."""
    wheels = Path(sys.prefix, "wheels")
    if not wheels.is_dir():
        pytest.skip("the package tests run with: python3 packaging/dev.py test --all")
    ours = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    return ours | {
        "PIP_CONFIG_FILE": os.devnull,
        "PIP_NO_INDEX": "1",
        "PIP_FIND_LINKS": wheels.as_uri(),
        "PIP_DISABLE_PIP_VERSION_CHECK": "1",
        "PIP_NO_COMPILE": "0",  # pip reads this as its `compile` option
    }
