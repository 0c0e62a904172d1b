"""Lets a program import a module by the path that it had in an earlier release."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# "module" has moved, "module:name" has left it or was renamed, and None is a package that is gone.
MOVED: dict[str, str | None] = {
    "chargemon.as_json": "chargemon.formats.as_json",
    "chargemon.charge_curve": "chargemon.estimate.charge_curve",
    "chargemon.current": "chargemon.estimate.cell_current",
    "chargemon.desktop.autostart_entries": None,
    "chargemon.desktop.autostart_entries.macos": "chargemon.desktop.autostart.macos",
    "chargemon.desktop.autostart_entries.windows": "chargemon.desktop.autostart.windows",
    "chargemon.desktop.autostart_entries.xdg": "chargemon.desktop.autostart.xdg",
    "chargemon.desktop.browser": "chargemon.desktop.web_page",
    "chargemon.desktop.interrupt": "chargemon.desktop.qt_check",
    "chargemon.desktop.launcher": "chargemon.installation",
    "chargemon.desktop.notifier": "chargemon.ui.tray.notifier",
    "chargemon.doctor": "chargemon.desktop.doctor",
    "chargemon.doctor:Verdict": "chargemon.desktop.doctor:Grade",
    "chargemon.goal": "chargemon.cli.goal",
    "chargemon.hex_report": "chargemon.formats.hex_report",
    "chargemon.history.identity": "chargemon.tracking.identity",
    "chargemon.history.ledger": "chargemon.history.stays",
    "chargemon.history.pace": "chargemon.tracking.reports",
    "chargemon.launcher": "chargemon.installation",
    "chargemon.phrases": "chargemon.formats.phrases",
    "chargemon.recording": "chargemon.sources.recording",
    "chargemon.recording:Entry": "chargemon.sources.recording:RecordedPacket",
    "chargemon.skin.archive": "chargemon.skin.store.archive",
    "chargemon.skin.assets": "chargemon.skin.format.assets",
    "chargemon.skin.checks": None,
    "chargemon.skin.checks.completeness": "chargemon.skin.authoring.checks.completeness",
    "chargemon.skin.checks.contrast": "chargemon.skin.authoring.checks.contrast",
    "chargemon.skin.checks.fit": "chargemon.skin.authoring.checks.fit",
    "chargemon.skin.checks.overlap": "chargemon.skin.authoring.checks.overlap",
    "chargemon.skin.checks.pixels": "chargemon.skin.authoring.checks.pixels",
    "chargemon.skin.checks.portability": "chargemon.skin.authoring.checks.portability",
    "chargemon.skin.checks.run": "chargemon.skin.authoring.checks.run",
    "chargemon.skin.checks.trials": "chargemon.skin.authoring.checks.trials",
    "chargemon.skin.definition": "chargemon.skin.format.definition",
    "chargemon.skin.digits": "chargemon.skin.paint.digits",
    "chargemon.skin.fields": "chargemon.skin.format.fields",
    "chargemon.skin.frame": "chargemon.skin.paint.frame",
    "chargemon.skin.icons": "chargemon.skin.format.icons",
    "chargemon.skin.lettering": "chargemon.skin.paint.lettering",
    "chargemon.skin.library": "chargemon.skin.store.library",
    "chargemon.skin.limits": "chargemon.skin.format.limits",
    "chargemon.skin.manifest": "chargemon.skin.format.manifest",
    "chargemon.skin.model": "chargemon.skin.format.model",
    "chargemon.skin.package": "chargemon.skin.format.package",
    "chargemon.skin.package:Folder": "chargemon.skin.store.folder:Folder",
    "chargemon.skin.package:has_manifest": "chargemon.skin.store.folder:has_manifest",
    "chargemon.skin.package:open_package": "chargemon.skin.store.library:open_package",
    "chargemon.skin.painter": "chargemon.skin.paint.painter",
    "chargemon.skin.pictures": "chargemon.skin.paint.pictures",
    "chargemon.skin.problem": "chargemon.skin.format.problem",
    "chargemon.skin.reference": "chargemon.skin.authoring.reference",
    "chargemon.skin.samples": "chargemon.skin.authoring.samples",
    "chargemon.skin.schema": "chargemon.skin.authoring.schema",
    "chargemon.skin.screenshots": "chargemon.skin.authoring.screenshots",
    "chargemon.skin.shapes": "chargemon.skin.paint.shapes",
    "chargemon.skin.sharing": "chargemon.skin.store.sharing",
    "chargemon.skin.sheet": "chargemon.skin.authoring.sheet",
    "chargemon.skin.starter": "chargemon.skin.authoring.starter",
    "chargemon.skin.svg": "chargemon.skin.format.svg",
    "chargemon.skin.typeface": "chargemon.skin.paint.typeface",
    "chargemon.skin.values": "chargemon.skin.format.values",
    "chargemon.ui.controller": "chargemon.ui.monitor.controller",
    "chargemon.ui.feed": "chargemon.ui.monitor.feed",
    "chargemon.ui.history.browser": "chargemon.ui.history.past_charges",
    "chargemon.ui.history.cells_window": "chargemon.ui.history.cells_tab",
    "chargemon.ui.main_loop": "chargemon.ui.monitor.startup",
    "chargemon.ui.menu": "chargemon.ui.tray.menu",
    "chargemon.ui.monitor.face": "chargemon.ui.monitor.window_setup",
    "chargemon.ui.monitor.face:Face": "chargemon.ui.monitor.window_setup:WindowSetup",
    "chargemon.ui.monitor.last_place": "chargemon.ui.monitor.window_setup",
    "chargemon.ui.monitor.last_place:LastPlace": "chargemon.ui.monitor.window_setup:SavedPosition",
    "chargemon.ui.monitor.main_loop": "chargemon.ui.monitor.startup",
    "chargemon.ui.monitor.offers": "chargemon.ui.monitor.action_buttons",
    "chargemon.ui.monitor.offers:OfferButton": "chargemon.ui.monitor.action_buttons:ActionButton",
    "chargemon.ui.monitor.presence": "chargemon.ui.monitor.hide_to_tray",
    "chargemon.ui.monitor.presence:Presence": "chargemon.ui.monitor.hide_to_tray:HideToTray",
    "chargemon.ui.monitor.window_mode": "chargemon.ui.application",
    "chargemon.ui.monitor.wiring": "chargemon.ui.monitor.controller",
    "chargemon.ui.monitor.wiring:Wiring": "chargemon.ui.monitor.controller:Controller",
    "chargemon.ui.name_dialog": "chargemon.ui.dialogs.name_dialog",
    "chargemon.ui.options": "chargemon.ui.dialogs.options",
    "chargemon.ui.presence": "chargemon.ui.monitor.hide_to_tray",
    "chargemon.ui.problems": "chargemon.ui.monitor.problems",
    "chargemon.ui.roster": "chargemon.ui.charger_list",
    "chargemon.ui.roster:Roster": "chargemon.ui.charger_list:ChargerList",
    "chargemon.ui.side_windows": "chargemon.ui.monitor.side_windows",
    "chargemon.ui.status_text": "chargemon.ui.tray.status_text",
    "chargemon.ui.tray_icon": "chargemon.ui.tray.drawing",
    "chargemon.ui.window": "chargemon.ui.monitor.window",
    "chargemon.ui.window_mode": "chargemon.ui.application",
    "htcharger.atomic": "htcharger.support.atomic",
    "htcharger.beat": "htcharger.usb.beat",
    "htcharger.boards.reporting": "htcharger.boards.parts.reporting",
    "htcharger.boards.standalone": "htcharger.boards.parts.microcontroller",
    "htcharger.boards.stepped": "htcharger.boards.base",
    "htcharger.boards.stepped:SteppedBoard": "htcharger.boards.base:BaseBoard",
    "htcharger.cells.curve": "htcharger.cells.spline",
    "htcharger.cells.curve:Curve": "htcharger.cells.spline:Spline",
    "htcharger.child_env": "htcharger.support.child_env",
    "htcharger.cli.program": "htcharger.support.program",
    "htcharger.lazy": "htcharger.support.lazy",
    "htcharger.logs": None,
    "htcharger.logs.columns": "htcharger.detect.columns",
    "htcharger.logs.read": "htcharger.detect.read",
    "htcharger.logs.replay": "htcharger.detect.judge",
    "htcharger.logs.start": "htcharger.detect.start",
    "htcharger.logs.table": "htcharger.detect.table",
    "htcharger.logs.values": "htcharger.detect.values",
    "htcharger.playback": None,
    "htcharger.playback.axes": "htcharger.outputs.axes",
    "htcharger.playback.axes:Curve": "htcharger.outputs.axes:Envelope",
    "htcharger.playback.frames": "htcharger.outputs.frames",
    "htcharger.playback.outcome": "htcharger.outputs.outcome",
    "htcharger.playback.plot": "htcharger.outputs.plot",
    "htcharger.playback.table": "htcharger.outputs.table",
    "htcharger.playback.timeline": "htcharger.outputs.timeline",
    "htcharger.scenarios.times": "htcharger.support.durations",
    "htcharger.scenarios.values": "htcharger.support.tables",
    "htcharger.scenarios.values:check_setting": "htcharger.scenarios.settings:check_setting",
    "htcharger.scenarios.values:find_setting": "htcharger.scenarios.settings:find_setting",
    "htcharger.textfile": "htcharger.support.textfile",
    "htcharger.textfile:parse_toml": "htcharger.support.toml_file:parse_toml",
    "htcharger.unblocking_log": "htcharger.support.unblocking_log",
}


class _OldPaths:
    """A finder and loader of `sys.meta_path`. The old path gives the very same module."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=MOVED[name] is None)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python's own empty module serves, until `exec_module` replaces it."""

    def exec_module(self, stand_in: ModuleType) -> None:
        if (new_path := MOVED[stand_in.__name__]) is None:
            return
        module = sys.modules[stand_in.__name__] = import_module(new_path)
        for old, new in MOVED.items():
            if new and old.startswith(f"{stand_in.__name__}:"):
                path, name = new.split(":")
                setattr(module, old.partition(":")[2], getattr(import_module(path), name))


def keep_old_paths() -> None:
    sys.meta_path.append(_OldPaths())
