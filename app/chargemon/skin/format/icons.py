"""Line icons that any skin can use, as "icon:NAME"."""

from chargemon.reading import Trouble
from chargemon.skin.scene import Action
from htcharger.protocol.report import State

PREFIX = "icon:"
BY_STATE = f"{PREFIX}state"

_RING = '<circle cx="12" cy="12" r="9"/>'
_SHAPES: dict[str, str] = {
    State.EMPTY: '<rect x="2.5" y="7" width="16.5" height="10" rx="2.5"/><path d="M22 10.5v3"/>',
    State.CHARGING: '<path d="M13.5 2.5 5 13.5h6l-.5 8 8.5-11h-6z" fill="currentColor" '
    'stroke-width="1"/>',
    State.DISCHARGING: '<path d="M12 4v16m-6.5-6.5L12 20l6.5-6.5"/>',
    State.COMPLETE: '<path d="m4.5 12.5 5 5 10-11"/>',
    State.REVERSED: '<path d="M8 20V4M4 8l4-4 4 4m4-4v16m-4-4 4 4 4-4"/>',
    State.BAD: '<path d="M12 3.5 2.5 20h19zM12 10v4m0 3v.01"/>',
    State.STOPPED: '<path d="M9 6v12m6-12v12" stroke-width="2.5"/>',
    Trouble.NO_CHARGER: '<path d="M9 2.5V7m6-4.5V7M6 7h12v4a6 6 0 0 1-12 0zm6 10v4.5"/>',
    Trouble.NO_PERMISSION: '<rect x="5" y="10.5" width="14" height="10" rx="2.5"/>'
    '<path d="M8 10.5V7.5a4 4 0 0 1 8 0v3m-4 4v2"/>',
    Trouble.SILENT: _RING + '<path d="M12 7v5l3.5 2"/>',
    Trouble.ENDED: '<path d="M6 5.5v13l9-6.5zm12.5 0v13"/>',
    Action.HIDE: '<path d="M6 12h12"/>',
    Action.SKIN: '<path d="M8.5 4 3 7.5l2 4 2-1V20h10v-9.5l2 1 2-4L15.5 4a3.6 3.6 0 0 1-7 0z"/>',
    Action.OPTION: '<path d="M4 7.5h8m6 0h2m-16 9h2m6 0h8"/><circle cx="15" cy="7.5" r="2.7"/>'
    '<circle cx="9" cy="16.5" r="2.7"/>',
    Action.WEBSITE: _RING + '<ellipse cx="12" cy="12" rx="3.8" ry="9"/><path d="M3 12h18"/>',
    Action.CHART: '<path d="M4 4v16h16M8 15l3.5-5 3.5 3 4.5-6.5"/>',
    Action.MENU: '<path d="M5 7h14M5 12h14M5 17h14"/>',
}
NAMES = (BY_STATE, *(PREFIX + name for name in _SHAPES))


def icon_svg(name: str) -> bytes:
    return line_icon(_SHAPES[name.removeprefix(PREFIX)])


def line_icon(shapes: str) -> bytes:
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" fill="none" '
        'stroke="currentColor" stroke-width="2" stroke-linecap="round" stroke-linejoin="round">'
        f"{shapes}</svg>"
    ).encode()
