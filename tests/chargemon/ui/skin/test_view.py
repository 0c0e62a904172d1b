import sys
from importlib.util import find_spec

import pytest
from PySide6.QtCore import QEvent, QMimeData, QObject, QPoint, QPointF, QRectF, Qt, QUrl
from PySide6.QtGui import QAccessible, QDragEnterEvent, QDropEvent, QRegion
from PySide6.QtWidgets import QAbstractButton, QWidget

from chargemon.reading import Estimate, Trouble
from chargemon.skin.authoring.sample_states import SAMPLES
from chargemon.skin.authoring.screenshots import is_alike
from chargemon.skin.scene import Action, Scene
from chargemon.skin.store.library import load_skin
from chargemon.ui.language import use_language
from chargemon.ui.skin.view import SkinView
from tests.support.commands import run
from tests.support.skins import OWN_LOOKS, scene, svg, with_image, write_skin


class Paints(QObject):
    def __init__(self, widget):
        super().__init__(widget)
        self.region = QRegion()
        widget.installEventFilter(self)

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint:
            self.region += event.region()
        return False


class Window(QWidget):
    presses = 0

    def mousePressEvent(self, event):
        self.presses += 1


@pytest.fixture
def view(qtbot):
    window = Window()
    window.resize(700, 600)
    qtbot.addWidget(window)
    view = SkinView(load_skin("classic"), window)
    view.set_scene(scene())
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    yield view
    window.close()


def button(view, action):
    return view.findChild(QAbstractButton, action)


def on_screen(view, qapp):
    """What has been painted so far. grab() would paint it all afresh."""
    qapp.processEvents()
    return view.screen().grabWindow(view.window().winId()).toImage()


@pytest.mark.slow
@pytest.mark.parametrize("name", OWN_LOOKS)
def test_a_click_on_each_painted_button_activates_it_at_any_size(qtbot, view, name):
    view.set_skin(load_skin(name))
    view.set_scale(0.75)
    activated = []
    view.activated.connect(activated.append)
    buttons = [element for element in view.skin.elements if element.type == "button"]
    for x, y, width, height in (element.box for element in buttons):
        centre = QPointF(x + width / 2, y + height / 2) * 0.75
        qtbot.mouseClick(view.window().windowHandle(), Qt.LeftButton, pos=centre.toPoint())
    assert activated == [element.values["action"] for element in buttons]
    assert set(activated) == set(Action) - (
        {Action.WEBSITE} if name in ("meter", "pixel") else set()
    )
    assert view.window().presses == 0


def test_a_press_on_a_panel_reaches_the_window_so_that_it_can_be_dragged(qtbot, view):
    qtbot.mouseClick(view.window().windowHandle(), Qt.LeftButton, pos=QPoint(100, 120))
    assert view.window().presses == 1


def test_tab_visits_everything_with_visible_focus(qtbot, qapp, view):
    view.set_skin(load_skin("classic"))
    order, pictures = [], [on_screen(view, qapp)]
    for _ in range(8):
        qtbot.keyClick(qapp.focusWidget(), Qt.Key_Tab)
        order.append(qapp.focusWidget().objectName())
        assert on_screen(view, qapp) not in pictures
        pictures.append(on_screen(view, qapp))
    assert order == ["slot2", "hide", "skin", "option", "website", "chart", "menu", "slot1"]


@pytest.mark.parametrize("key", [Qt.Key_Space, Qt.Key_Return, Qt.Key_Enter])
def test_a_key_presses_the_focused_button(qtbot, view, key):
    with qtbot.waitSignal(view.activated) as signal:
        qtbot.keyClick(button(view, "option"), key)
    assert signal.args == [Action.OPTION]


def test_hover_and_pressed_have_looks_of_their_own(qtbot, qapp, view):
    window, over = view.window().windowHandle(), button(view, "skin").geometry().center()
    qtbot.mouseMove(window, QPoint(5, 100))
    resting = on_screen(view, qapp)
    qtbot.mouseMove(window, over)
    hovered = on_screen(view, qapp)
    qtbot.mousePress(window, Qt.LeftButton, pos=over)
    assert resting != hovered != on_screen(view, qapp) != resting
    qtbot.mouseRelease(window, Qt.LeftButton, pos=over)
    qtbot.mouseMove(window, QPoint(5, 100))
    assert on_screen(view, qapp) == resting


def spoken(view):
    root = QAccessible.queryAccessibleInterface(view)
    children = [root.child(index) for index in range(root.childCount())]
    return {
        c.text(QAccessible.Text.Name): (c.role(), c.text(QAccessible.Text.Value)) for c in children
    }


def test_panels_and_buttons_have_accessible_names_and_values(view):
    view.set_scene(scene(estimates=(Estimate(41, 3600), None), simulated=True))
    told = spoken(view)
    assert told["Battery1"][1] == "Charging, AA, 1.34 V, estimated 41 %, 1:00 left. Simulated"
    names = [name for name, (role, _) in told.items() if role == QAccessible.Role.Button]
    assert names == ["Name this cell", "Hide", "Skin", "Option", "holtek.com.cn", "Chart", "Menu"]
    view.set_skin(load_skin("dark"))
    assert "estimated 41 %, 1:00 left" in spoken(view)["Battery1"][1]
    view.set_scene(Scene(trouble=Trouble.SILENT))
    assert spoken(view)["Battery2"][1] == "No reports. Replug the charger if this lasts"


def test_a_change_of_language_shows_at_once(qapp, view):
    view.set_skin(load_skin("light"))
    english = on_screen(view, qapp)
    try:
        use_language("zh_TW")
        qapp.processEvents()
        assert on_screen(view, qapp) != english
        assert "Hide" not in spoken(view)
    finally:
        use_language("en")


def test_nothing_is_repainted_when_nothing_visible_changed(qapp, view):
    view.set_scene(scene("824b00a0093c0000"))
    qapp.processEvents()
    paints = Paints(view)
    view.set_scene(scene("824b00a0093c0000"))
    view.set_scene(scene("824a00a0093c0000"))  # classic shows no volts for a full cell
    qapp.processEvents()
    assert paints.region.isEmpty()
    assert "1.45 V" in spoken(view)["Battery1"][1]


def test_a_new_minute_repaints_only_those_digits(qapp, view):
    qapp.processEvents()
    paints = Paints(view)
    view.set_scene(scene("16448473093c0000"))
    qapp.processEvents()
    assert 0 < paints.region.boundingRect().width() < 40
    assert paints.region.boundingRect().height() < 30


@pytest.mark.slow
@pytest.mark.parametrize("name", OWN_LOOKS)
def test_repainting_in_part_leaves_nothing_of_the_old_scene(qapp, view, name):
    view.set_skin(load_skin(name))
    view.set_scale(0.85)
    view.set_animated(False)
    for shown in SAMPLES.values():
        view.set_scene(shown)
        in_part = on_screen(view, qapp)
        view.update()
        whole = on_screen(view, qapp)
        # Qt's blend of a turned image can differ by one level where a repainted part begins.
        assert is_alike(in_part, whole) if name == "meter" else in_part == whole


def test_a_scene_that_came_while_hidden_shows_on_return(qapp, view):
    charging = on_screen(view, qapp)
    view.set_scene(Scene())
    view.hide()
    view.set_scene(scene())
    view.show()
    assert on_screen(view, qapp) == charging


def test_the_mask_follows_transparent_edges_at_any_size(tmp_path, view):
    art = svg('<circle cx="5" cy="5" r="5"/>')
    view.set_skin(load_skin(write_skin(tmp_path, with_image("a.svg"), {"a.svg": art})))
    view.set_scale(2)
    inside = [view.window_mask().contains(QPoint(xy, xy)) for xy in (25, 35, 165, 175)]
    assert inside == [False, True, True, False]


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent")  # Qt 6.8 has only the deprecated form
def test_a_dropped_file_is_copied_and_announced(qtbot, qapp, view, tmp_path):
    def drag(event_type, url):
        data = QMimeData()
        data.setUrls([url])
        event = event_type(
            QPoint(9, 9), Qt.MoveAction | Qt.CopyAction, data, Qt.LeftButton, Qt.ShiftModifier
        )
        qapp.sendEvent(view, event)
        return event.isAccepted() and event.dropAction()

    assert not drag(QDragEnterEvent, QUrl("http://127.0.0.1:9/skin.zip"))
    file = QUrl.fromLocalFile(tmp_path / "é 1.zip")
    with qtbot.waitSignal(view.skin_dropped) as signal:
        assert drag(QDragEnterEvent, file) == drag(QDropEvent, file) == Qt.CopyAction
    assert signal.args == [tmp_path / "é 1.zip"]


@pytest.mark.slow
def test_showing_a_skin_loads_neither_the_authors_tools_nor_resvg():
    program = """
import sys
from PySide6.QtWidgets import QApplication
from chargemon.skin.store.library import load_skin
from chargemon.ui.skin.view import SkinView
application = QApplication([])
SkinView(load_skin("classic")).grab()
print(*sys.modules)
"""
    modules = set(run([sys.executable, "-c", program]).stdout.split())
    assert "chargemon.skin.paint.painter" in modules
    tools = {f"chargemon.skin.{name}" for name in ("authoring", "store.archive", "store.sharing")}
    assert all(map(find_spec, tools))
    assert not modules & {*tools, "numpy", "jsonschema", "fontpkg", "resvg_py"}
    assert "PySide6.QtSvg" in modules


@pytest.mark.slow
@pytest.mark.parametrize("name", OWN_LOOKS)
def test_a_click_on_a_heading_asks_for_the_cell_unless_the_slot_is_empty(qtbot, view, name):
    view.set_skin(load_skin(name))
    view.set_scale(0.75)
    asked = []
    view.heading_clicked.connect(lambda slot, _: asked.append(slot))
    headings = [each for each in view.skin.elements if each.key.endswith(("t.title", ".number"))]
    words = [view.findChild(QAbstractButton, f"heading{slot}").geometry() for slot in (1, 2)]
    for heading, box in zip(headings, words, strict=True):
        assert QRectF(*heading.box).contains(QPointF(box.center()) / 0.75)
    for report in ("16448573093c0000", "00000000093c0000"):
        view.set_scene(scene(report))
        for box in words:
            qtbot.mouseClick(
                view.window().windowHandle(), Qt.MouseButton.LeftButton, pos=box.center()
            )
    assert asked == [1, 2, 2]


def test_faint_glass_is_part_of_the_window(tmp_path, view):
    art = svg('<circle cx="5" cy="5" r="5" opacity="0.15"/>')
    view.set_skin(load_skin(write_skin(tmp_path, with_image("a.svg"), {"a.svg": art})))
    assert [view.window_mask().contains(QPoint(xy, xy)) for xy in (5, 50)] == [False, True]
