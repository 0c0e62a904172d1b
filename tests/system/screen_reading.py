"""Finds a skin's buttons on a real screen, and reads its panels from the pixels there."""

from functools import cache

import numpy as np
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QAbstractButton, QLineEdit

from chargemon.skin.scene import Scene
from chargemon.skin.store.library import load_skin
from chargemon.ui.skin.view import SkinView
from chargemon.ui.skin.view_controls import ButtonControl
from tests.support.readings import SLOT_HEX, reading

NO_READING = "no reading"


def click_button(desktop, window, action):
    view = SkinView(load_skin("classic"))
    middle = view.findChild(QAbstractButton, action).geometry().center()
    desktop.click(desktop.geometry(window).topLeft() + middle)


def tabs_to(action):
    """The keys that lead from the first panel to this button."""
    view = SkinView(load_skin("classic"))
    order = [button.objectName() for button in view.findChildren(ButtonControl)]
    return ["Tab"] * (2 + order.index(action))


def panel_states(desktop, window):
    """For each panel, the state whose picture in the classic skin is nearest to the screen's."""
    screen = desktop.screenshot(desktop.geometry(window))
    states = []
    for area, pictures in _panels():
        seen = _pixels(screen.copy(area))
        states.append(min((abs(seen - pictures[state]).mean(), state) for state in pictures)[1])
    return tuple(states)


@cache
def _panels():
    view = SkinView(load_skin("classic"))
    areas = [view.findChild(QLineEdit, f"slot{number}").geometry() for number in (1, 2)]
    scenes = {state: Scene(reading(state, state).slots) for state in SLOT_HEX}
    pictures = {}
    for state, scene in {**scenes, NO_READING: Scene()}.items():
        view.set_scene(scene)
        pictures[state] = view.grab().toImage()
    return [
        (area, {state: _pixels(picture.copy(area)) for state, picture in pictures.items()})
        for area in areas
    ]


def _pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    return np.frombuffer(image.constBits(), np.uint8).astype(int)
