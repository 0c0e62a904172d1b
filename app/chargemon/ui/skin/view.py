"""The widget that shows a skin."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QEvent, QPoint, QRect, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QBitmap,
    QDragEnterEvent,
    QDropEvent,
    QGuiApplication,
    QHideEvent,
    QPainter,
    QPaintEvent,
    QRegion,
    QShowEvent,
    QTransform,
)
from PySide6.QtWidgets import QWidget

from chargemon.formats import phrases
from chargemon.skin.format.fields import (
    ACTION_TEXT,
    CONTEXT,
    FIELD_PATTERN,
    HEADING_FIELDS,
    facts_of,
)
from chargemon.skin.format.model import Box, ByState, Element, Skin
from chargemon.skin.paint.frame import Composer, Frame, Interaction
from chargemon.skin.paint.motion import bounds
from chargemon.skin.paint.painter import FOCUS_RING_REACH, Ring, SkinPainter
from chargemon.skin.paint.shapes import inset
from chargemon.skin.scene import Action, Scene
from chargemon.ui.skin.view_controls import ButtonControl, HeadingControl, PanelControl
from htcharger.protocol.report import State

_PANEL_RING_RADIUS = 6
_MASK_DOUBLINGS = 3
TICKS_PER_S = 10


def translate(context: str, text: str) -> str:
    return QCoreApplication.translate(context, text)


def accept_one_file(event: QDropEvent) -> Path | None:
    """Accept a drag or a drop of one local file or folder, and return its path."""
    urls = event.mimeData().urls()
    if len(urls) != 1 or not urls[0].isLocalFile():
        return None
    event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the original would be deleted
    event.accept()
    return Path(urls[0].toLocalFile())


class SkinView(QWidget):
    """Paints everything itself. Invisible child widgets give it focus, clicks and accessibility."""

    activated = Signal(Action)
    heading_clicked = Signal(int, QPoint)
    """The slot's number, and the place on the screen for a menu."""
    skin_dropped = Signal(Path)
    shape_changed = Signal()

    def __init__(self, skin: Skin, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._scene = Scene()
        self._scale = 1.0
        self._frame: Frame = ()
        self._focus_ring: Ring | None = None
        self._animates = True
        self._ticks = 0
        self._awaits_paint = False
        self.ticker = QTimer(self, interval=1000 // TICKS_PER_S)
        self.ticker.timeout.connect(self._tick)
        self._buttons: list[ButtonControl] = []
        self._headings: dict[int, HeadingControl] = {}
        self._panels = [PanelControl(number, self) for number in (1, 2)]
        for panel in self._panels:
            panel.focus_changed.connect(self._refresh)
        self.setAcceptDrops(True)
        self.set_skin(skin)

    @property
    def skin(self) -> Skin:
        return self._painter.skin

    def set_skin(self, skin: Skin) -> None:
        for control in (*self._buttons, *self._headings.values()):
            control.blockSignals(True)
            control.setParent(None)
            control.deleteLater()
        self._painter = SkinPainter(skin)
        self._composer = Composer(skin)
        self._frame = ()
        self._headings = {
            index: HeadingControl(element, self)
            for index, element in enumerate(skin.elements)
            if _is_heading(element)
        }
        for heading in self._headings.values():
            heading.clicked.connect(partial(self._heading_clicked, heading))
        self._buttons = [ButtonControl(e, self) for e in skin.elements if e.type == "button"]
        previous: QWidget = self._panels[-1]
        for button in self._buttons:
            button.look_changed.connect(self._refresh)
            button.activated.connect(self.activated)
            self.setTabOrder(previous, button)
            previous = button
        self._name_controls()
        self._lay_out()
        for button in self._buttons:
            button.show()  # only once in place, or one would take itself to be under the pointer

    def set_scene(self, scene: Scene) -> None:
        if scene != self._scene:
            self._scene = scene
            self._refresh()

    def set_scale(self, scale: float) -> None:
        if scale != self._scale:
            self._scale = scale
            self._lay_out()

    def set_animated(self, on: bool) -> None:
        """When off, everything stays as it is at 0 on the clock."""
        self._animates, self._ticks = on, 0
        self._refresh()

    def window_mask(self) -> QRegion:
        """The skin's shape. With no compositor, a window without it has black corners."""
        silhouette = self._painter.silhouette(self._scale)
        # Qt keeps what is half opaque. Glass is often fainter, and must not be cut out.
        with QPainter(silhouette) as painter:
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Plus)
            for _ in range(_MASK_DOUBLINGS):
                painter.drawImage(0, 0, silhouette.copy())
        return QRegion(QBitmap.fromImage(silhouette.createAlphaMask()))

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._frame or not self.isVisible():
            self._frame = self._compose()  # a hidden widget is painted when it is grabbed
        to_skin = QTransform.fromScale(1 / self._scale, 1 / self._scale)
        with QPainter(self) as painter:
            painter.scale(self._scale, self._scale)
            self._painter.paint(painter, self._frame, self._focus_ring, to_skin.map(event.region()))
        self._awaits_paint = False
        self._run_clock()

    def showEvent(self, event: QShowEvent) -> None:
        self._frame, self._focus_ring = self._compose(), self._find_focus_ring()
        self._describe_panels()
        self._place_headings()
        self._run_clock()

    def hideEvent(self, event: QHideEvent) -> None:
        self.ticker.stop()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.LanguageChange:
            self._name_controls()
            self._refresh()
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        accept_one_file(event)

    def dropEvent(self, event: QDropEvent) -> None:
        if path := accept_one_file(event):
            self.skin_dropped.emit(path)

    def _lay_out(self) -> None:
        self.setFixedSize(self._painter.size_at(self._scale))
        for panel, box in zip(self._panels, self.skin.panels, strict=True):
            panel.setGeometry(self._pixels(box))
        for button in self._buttons:
            button.setGeometry(self._pixels(button.element.box))
        self._refresh()
        self.update()
        self.shape_changed.emit()

    def _pixels(self, box: Box | QRectF, margin: float = 0) -> QRect:
        to_widget = QTransform.fromScale(self._scale, self._scale)
        area = box if isinstance(box, QRectF) else QRectF(*box)
        return to_widget.mapRect(inset(area, -margin)).toAlignedRect()

    def _compose(self) -> Frame:
        keys = {button.element.key: button for button in self._buttons}.items()
        interaction = Interaction(
            hover=next((key for key, button in keys if button.hovered), None),
            pressed=next((key for key, button in keys if button.isDown()), None),
            focus=next((key for key, button in keys if button.hasFocus()), None),
        )
        return self._composer.compose(
            self._scene, translate, interaction, self._ticks / TICKS_PER_S
        )

    def _run_clock(self) -> None:
        """Run the clock only while an animation is visible. Each paint calls this."""
        is_wanted = self._animates and self._composer.animated
        if not (is_wanted and self.isVisible() and not self.window().isMinimized()):
            self.ticker.stop()
        elif not self.ticker.isActive():
            self.ticker.start()

    def _tick(self) -> None:
        if self._awaits_paint:  # as on another workspace, where Qt paints nothing
            self.ticker.stop()
            self.update()  # so that a paint is sure to follow once it can
            return
        self._ticks += 1
        self._show(self._composer.advance(self._ticks / TICKS_PER_S))

    def _show(self, frame: Frame) -> None:
        """Repaint the elements that look different now, and nothing else."""
        before, self._frame = self._frame, frame
        for element, old, new in zip(self.skin.elements, before, frame, strict=False):
            if old is not new and old != new:
                for look in filter(None, (old, new)):
                    self.update(self._pixels(bounds(element, look), margin=1))
                self._awaits_paint = True
        self._run_clock()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        self._show(self._compose())
        old_ring, self._focus_ring = self._focus_ring, self._find_focus_ring()
        if old_ring != self._focus_ring:
            for box, _ in filter(None, (old_ring, self._focus_ring)):
                self.update(self._pixels(box, margin=FOCUS_RING_REACH + 1))
        self._describe_panels()
        self._place_headings()

    def _place_headings(self) -> None:
        slots = self._scene.slots or ()
        with_cell = {slot.slot for slot in slots if slot.state is not State.EMPTY}
        for index, heading in self._headings.items():
            element, look = heading.element, self._frame[index]
            if look:
                heading.setGeometry(self._pixels(self._painter.ink_box(element, look), margin=4))
            heading.setVisible(bool(look) and element.slot in with_cell)

    def _heading_clicked(self, heading: HeadingControl) -> None:
        under = heading.mapToGlobal(heading.rect().bottomLeft())
        self.heading_clicked.emit(heading.element.slot, under)

    def _find_focus_ring(self) -> Ring | None:
        for button in self._buttons:
            if button.hasFocus():
                return Ring.around(button.element)
        for panel, box in zip(self._panels, self.skin.panels, strict=True):
            if panel.shows_focus:
                return Ring(box, _PANEL_RING_RADIUS)
        return None

    def _name_controls(self) -> None:
        for button in self._buttons:
            button.set_name(translate(CONTEXT, ACTION_TEXT[button.element.values["action"]]))
        for heading in self._headings.values():
            heading.setAccessibleName(self.tr("Name this cell"))
            heading.setToolTip(heading.accessibleName())
        for number, panel in enumerate(self._panels, start=1):
            title = translate(phrases.CONTEXT, phrases.BATTERY)
            panel.setAccessibleName(title.format(number=number))

    def _describe_panels(self) -> None:
        scene = self._scene
        facts = facts_of(scene, self.skin.shows_estimate, translate)
        for index, panel in enumerate(self._panels):
            fields = facts[index + 1].fields
            status = fields["state"]
            if scene.slots:
                status = phrases.describe_slot(
                    scene.slots[index],
                    scene.estimates[index] if "estimated" in fields else None,
                    lambda text: translate(phrases.CONTEXT, text),
                ).removeprefix(f"{fields['battery']}: ")
            more = [fields[key] for key in ("cell", "note", "advice", "simulated") if key in fields]
            panel.set_value(". ".join([status, *more]))


def _is_heading(element: Element) -> bool:
    text = element.values.get("text")
    texts = [text.default, *dict(text.choices).values()] if isinstance(text, ByState) else [text]
    fields = {field for each in texts for field in FIELD_PATTERN.findall(str(each))}
    return element.slot is not None and not fields.isdisjoint(HEADING_FIELDS)


def is_dark_mode() -> bool:
    return QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
