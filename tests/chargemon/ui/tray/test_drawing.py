from itertools import combinations

import pytest
from PySide6.QtCore import QSize
from PySide6.QtGui import QColor, QImage, QPainter

from chargemon.reading import Estimate, Trouble
from chargemon.skin.scene import Scene
from chargemon.ui.tray.drawing import draw, look_of, tray_icon
from tests.support.readings import reading

PANELS = ["#ffffff", "#e0e0e0", "#303030", "#000000"]
STATES = ["empty", "charging", "discharging", "complete", "bad", "stopped"]


def look(first, second="empty", estimate=None):
    return look_of(Scene(reading(first, second).slots, (estimate, None)))


def greys(look, panel):
    image = QImage(16, 16, QImage.Format.Format_RGB32)
    image.fill(QColor(panel))
    with QPainter(image) as painter:
        painter.drawImage(0, 0, draw(look, 16))
    image.convertTo(QImage.Format.Format_Grayscale8)
    return bytes(image.constBits())


def clearly_different_pixels(one, other):
    return sum(abs(a - b) >= 64 for a, b in zip(one, other, strict=True))


@pytest.mark.parametrize("panel", PANELS)
def test_every_look_differs_at_16_px_without_colour(qapp, panel):
    looks = [Trouble.NO_CHARGER, Trouble.NO_PERMISSION, *(look(state, state) for state in STATES)]
    for one, other in combinations(looks, 2):
        assert clearly_different_pixels(greys(one, panel), greys(other, panel)) >= 16, (one, other)


@pytest.mark.parametrize("panel", PANELS)
def test_even_empty_cells_stand_out_from_the_panel(qapp, panel):
    picture = greys(look("empty"), panel)
    assert clearly_different_pixels(picture, [picture[0]] * 256) >= 64


def test_each_slot_has_its_own_side(qapp):
    assert draw(look("complete", "bad"), 16).pixelColor(1, 13).green() > 200
    assert draw(look("complete", "bad"), 16).pixelColor(10, 13).red() > 200


def test_the_gauge_follows_our_estimate_rather_than_the_charger_s_figure(qapp):
    steps = [look("charging", estimate=Estimate(percent, 0))[0].steps for percent in (0, 25, 100)]
    assert steps == [1, 3, 11]
    assert look("charging")[0].steps == 8


def test_a_latched_charger_does_not_look_ready_for_a_cell(qapp):
    scene = Scene(reading("complete", "empty").slots, latched=True)
    assert look_of(scene) == look("complete", "stopped")


def test_the_sizes_that_trays_ask_for_are_drawn_not_scaled(qapp):
    sizes = tray_icon(Trouble.NO_CHARGER).availableSizes()
    assert {QSize(size, size) for size in (16, 22, 64)} <= set(sizes)
