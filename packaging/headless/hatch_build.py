"""Gives chargemon-headless its code, which lies outside this folder except in a source archive."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PLACE_IN_WHEEL = {
    "app/chargemon": "chargemon",
    "device/htcharger": "htcharger",
    "packaging/linux": "chargemon/packaging/linux",
    "LICENSE": "chargemon/LICENSE",
}


class IncludeTheCode(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        here = Path(self.root)
        top = here if (here / "PKG-INFO").exists() else here.parents[1]
        for source, in_wheel in PLACE_IN_WHEEL.items():
            target = in_wheel if self.target_name == "wheel" else source
            build_data["force_include"][str(top / source)] = target
