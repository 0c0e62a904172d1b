import pytest
from PySide6.QtCore import QPoint, QRect

from chargemon.ui.placement import reachable_position

LAPTOP, LEFT_MONITOR = QRect(0, 30, 1920, 1050), QRect(-2560, 0, 2560, 1440)


@pytest.mark.parametrize(
    ("corner", "screens", "expected"),
    [
        ((-1000, 1200), [LAPTOP, LEFT_MONITOR], (-1000, 1200)),
        ((-200, 100), [LAPTOP, LEFT_MONITOR], (-200, 100)),
        ((1700, 100), [LAPTOP], (1700, 100)),
        ((1900, 100), [LAPTOP], (1520, 100)),
        ((-1000, 1200), [LAPTOP], (0, 880)),
        ((-9000, -9000), [LAPTOP, LEFT_MONITOR], (-2560, 0)),
        ((500, 500), [QRect(0, 0, 320, 160)], (0, 0)),
        ((500, 500), [], (500, 500)),
    ],
    ids=["second", "astride", "half off", "sliver", "gone", "far", "tiny screen", "no screen"],
)
def test_a_window_stays_where_it_can_be_reached(corner, screens, expected):
    assert reachable_position(QRect(*corner, 400, 200), screens) == QPoint(*expected)
