"""Starts publishing. The client library is imported only once it is needed."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from chargemon.folders import config_dir
from chargemon.mqtt.config import Config, read_config
from htcharger.errors import UserError
from htcharger.support.terminal import command_line

if TYPE_CHECKING:
    from chargemon.mqtt.publisher import Publisher


def config_file() -> Path:
    return config_dir() / "mqtt.toml"


def start_from_config(
    on_problem: Callable[[str], None], on_online: Callable[[str], None] | None = None
) -> "Publisher | None":
    """Start if the user has written mqtt.toml. The callbacks may be called on any thread."""
    if not config_file().exists():
        return None

    try:
        return start(read_config(config_file()), on_problem, on_online)
    except UserError as error:
        on_problem(f"{error}\nMQTT is off until you fix that and restart chargemon.")
        return None


def start(
    config: Config,
    on_problem: Callable[[str], None],
    on_online: Callable[[str], None] | None = None,
    *,
    simulated_too: bool = False,
) -> "Publisher":
    try:
        from chargemon.mqtt.publisher import Publisher
    except ModuleNotFoundError as error:
        if not (error.name or "").startswith("paho"):
            raise
        install = command_line(sys.executable, "-m", "pip", "install", "paho-mqtt>=2.1")
        raise UserError(f"MQTT needs the optional extra 'mqtt'. Install it: {install}") from error
    return Publisher(config, on_problem, on_online=on_online, simulated_too=simulated_too)
