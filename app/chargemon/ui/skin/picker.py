"""The dialog that the Skin button opens, with a live thumbnail of each skin."""

from pathlib import Path

from PySide6.QtCore import (
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    QRect,
    QRectF,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QDragEnterEvent, QDropEvent, QImage, QPainter, QPalette
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFrame,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from chargemon.formats.phrases import QT_TRANSLATE_NOOP
from chargemon.skin.paint.frame import Frame, compose
from chargemon.skin.paint.painter import SkinPainter
from chargemon.skin.paint.shapes import inset, outline, rounded
from chargemon.skin.scene import Scene
from chargemon.skin.store import library, sharing
from chargemon.skin.store.library import is_built_in, load_skin
from chargemon.ui.skin.view import accept_one_file, is_dark_mode, translate
from htcharger.errors import UserError

_THUMBNAIL = QSize(216, 160)
_MARGIN, _PADDING, _RADIUS = 5, 12, 10
_COLUMNS, _ROWS = 3, 3
_CONTEXT = "BuiltInSkins"
# These stand in the built-in skins' manifests, where lupdate does not look.
BUILT_IN_TEXTS = (
    QT_TRANSLATE_NOOP("BuiltInSkins", "Classic"),
    QT_TRANSLATE_NOOP("BuiltInSkins", "A bench instrument with two LCD panels"),
    QT_TRANSLATE_NOOP("BuiltInSkins", "Light"),
    QT_TRANSLATE_NOOP("BuiltInSkins", "Two white cards, each with a progress ring"),
    QT_TRANSLATE_NOOP("BuiltInSkins", "Dark"),
    QT_TRANSLATE_NOOP("BuiltInSkins", "Two upright cells that glow as they fill"),
    QT_TRANSLATE_NOOP("BuiltInSkins", "Compact"),
    QT_TRANSLATE_NOOP("BuiltInSkins", "A slim strip for the edge of the screen"),
    QT_TRANSLATE_NOOP("BuiltInSkins", "Contrast"),
    QT_TRANSLATE_NOOP("BuiltInSkins", "Large type in white and yellow on black"),
    QT_TRANSLATE_NOOP("BuiltInSkins", "Meter"),
    QT_TRANSLATE_NOOP("BuiltInSkins", "Two backlit needle meters, in brushed metal and walnut"),
    QT_TRANSLATE_NOOP("BuiltInSkins", "Pixel"),
    QT_TRANSLATE_NOOP(
        "BuiltInSkins", "Two little cells in a pixel-art meadow, by day and by night"
    ),
    QT_TRANSLATE_NOOP("BuiltInSkins", "Auto"),
    QT_TRANSLATE_NOOP("BuiltInSkins", "Light or Dark, as the system is"),
)

_MOST_MESSAGE_LINES = 4
_GAP_PX = 24


class Card(QListWidgetItem):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.name = name
        self.about = ""
        self.painter: SkinPainter | None = None
        self.error: UserError | None = None
        self.thumbnail = QImage()
        self._shown: tuple[Frame, float] | None = None
        try:
            skin = load_skin(name, dark=is_dark_mode())
        except UserError as error:
            self.error = error
            return
        self.painter = SkinPainter(skin)
        title, description = skin.title, skin.description
        if is_built_in(name):
            title, description = (translate(_CONTEXT, text) for text in (title, description))
        self.setText(title)
        self.about = " · ".join(filter(None, (description, skin.author)))
        self.setData(Qt.ItemDataRole.AccessibleDescriptionRole, self.about)

    def show_scene(self, scene: Scene, pixel_ratio: float) -> bool:
        """Returns whether the thumbnail changed."""
        if not self.painter:
            return False
        skin = self.painter.skin
        frame = compose(skin, scene, translate)
        if (frame, pixel_ratio) == self._shown:
            return False
        self._shown = frame, pixel_ratio
        scale = min(_THUMBNAIL.width() / skin.width, _THUMBNAIL.height() / skin.height, 1)
        self.thumbnail = self.painter.render(frame, scale * pixel_ratio)
        self.thumbnail.setDevicePixelRatio(pixel_ratio)
        return True


class CardList(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setViewMode(QListWidget.ViewMode.IconMode)
        self.setMovement(QListWidget.Movement.Static)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAcceptDrops(False)
        self.viewport().setAcceptDrops(False)
        self.viewport().setAutoFillBackground(False)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setItemDelegate(_CardDelegate(self))

    def set_scene(self, scene: Scene) -> None:
        for row in range(self.count()):
            card = self.item(row)
            if isinstance(card, Card) and card.show_scene(scene, self.devicePixelRatio()):
                self.viewport().update(self.visualItemRect(card))

    def card_size(self) -> QSize:
        around = 2 * (_MARGIN + _PADDING)
        return _THUMBNAIL + QSize(around, around + self.fontMetrics().height() + _PADDING // 2)

    def sizeHint(self) -> QSize:
        card, scroll_bar = self.card_size(), self.verticalScrollBar().sizeHint().width()
        return QSize(_COLUMNS * card.width() + scroll_bar + 2, _ROWS * card.height() + 2)


class _CardDelegate(QStyledItemDelegate):
    def __init__(self, cards: CardList) -> None:
        super().__init__(cards)
        self._cards = cards

    def sizeHint(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> QSize:
        return self._cards.card_size()

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        card, palette = self._cards.item(index.row()), self._cards.palette()
        assert isinstance(card, Card)
        box = inset(QRectF(option.rect), _MARGIN)
        selected = index.row() == self._cards.currentRow()
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillPath(rounded(box, _RADIUS), palette.base())
        edge = QColor(
            palette.color(QPalette.ColorRole.Highlight if selected else QPalette.ColorRole.Text)
        )
        if not selected:
            edge.setAlpha(110 if option.state & QStyle.StateFlag.State_MouseOver else 40)
        width = 1 if not selected else 3 if self._cards.hasFocus() else 2
        painter.fillPath(outline(box, _RADIUS, width), edge)

        inside = inset(box, _PADDING).toRect()
        size = card.thumbnail.deviceIndependentSize().toSize()
        spare = _THUMBNAIL - size
        corner = inside.topLeft() + QPoint(spare.width() // 2, spare.height() // 2)
        painter.drawImage(corner, card.thumbnail)
        painter.setPen(palette.color(QPalette.ColorRole.Text))
        if card.error:
            painter.drawText(inside, Qt.AlignmentFlag.AlignCenter, self.tr("Cannot be shown"))
        font = self._cards.font()
        font.setBold(selected)
        painter.setFont(font)
        title = painter.fontMetrics().elidedText(
            card.text(), Qt.TextElideMode.ElideMiddle, inside.width()
        )
        foot = (
            Qt.AlignmentFlag.AlignHCenter
            | Qt.AlignmentFlag.AlignBottom
            | Qt.TextFlag.TextSingleLine
        )
        painter.drawText(inside.adjusted(0, 0, 0, _PADDING // 4), foot, title)
        painter.restore()


class SkinPicker(QDialog):
    """Selecting a skin chooses it at once."""

    chosen = Signal(str)

    def __init__(self, current: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Skin"))
        self.setAcceptDrops(True)
        self._scene = Scene()
        self._current = current

        self.cards = CardList()
        self.cards.setAccessibleName(self.tr("Skins"))
        self.cards.currentItemChanged.connect(self._choose)
        self.message = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.message.setMinimumHeight(2 * self.message.fontMetrics().lineSpacing())
        self.file_button = QPushButton(self.tr("Skin &File…"))
        self.file_button.clicked.connect(self._ask_for_file)
        self.remove_button = QPushButton(self.tr("&Remove"))
        self.remove_button.clicked.connect(self._remove)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        for button in (self.file_button, self.remove_button):
            button.setAutoDefault(False)
            buttons.addButton(button, QDialogButtonBox.ButtonRole.ResetRole)
        buttons.button(QDialogButtonBox.StandardButton.Close).setDefault(True)
        buttons.rejected.connect(self.reject)

        layout = QVBoxLayout(self)
        layout.addWidget(self.cards, stretch=1)
        layout.addWidget(self.message)
        layout.addWidget(buttons)
        self._fill()
        # Left to itself, Qt stops at two thirds of a small screen, which leaves one column.
        self.resize(self.sizeHint().boundedTo(self.screen().availableSize()))
        if parent and parent.isVisible():
            self._move_beside(parent)

    def set_scene(self, scene: Scene) -> None:
        self._scene = scene
        self.cards.set_scene(scene)

    def install(self, path: Path) -> None:
        """Add the skin at `path` to the library and choose it, or show why not."""
        try:
            self._current = sharing.install(path)
        except UserError as error:
            self._show_error(self.tr("The skin was not installed."), error)
            return
        self._fill()
        self.chosen.emit(self._current)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        accept_one_file(event)

    def dropEvent(self, event: QDropEvent) -> None:
        if path := accept_one_file(event):
            self.install(path)

    def _move_beside(self, monitor: QWidget) -> None:
        """Leave the monitor in view. The left is best, since a larger skin grows to the right."""
        screen, taken = monitor.screen().availableGeometry(), monitor.frameGeometry()
        size = self.size()
        top = max(min(taken.top(), screen.bottom() - size.height() - 2 * _GAP_PX), screen.top())
        for left in (taken.left() - _GAP_PX - size.width(), taken.right() + _GAP_PX):
            if screen.contains(QRect(left, top, size.width(), size.height())):
                self.move(left, top)
                return

    def _fill(self) -> None:
        names = library.skin_names()
        try:
            self._current = library.locate(self._current)[0]
        except UserError:
            self._current = library.DEFAULT
        if self._current not in names:
            names.append(self._current)  # given by path, with --skin
        self.cards.blockSignals(True)
        self.cards.clear()
        for name in names:
            self.cards.addItem(Card(name))
        self.cards.setCurrentRow(names.index(self._current))
        self.cards.blockSignals(False)
        self.cards.set_scene(self._scene)
        self._describe(self.cards.currentItem())

    def _choose(self, card: QListWidgetItem | None) -> None:
        if isinstance(card, Card):
            self._describe(card)
            if card.painter:
                self._current = card.name
                self.chosen.emit(card.name)

    def _describe(self, card: QListWidgetItem) -> None:
        assert isinstance(card, Card)
        self.remove_button.setEnabled(card.name in library.installed_skins())
        if card.error:
            self._show_error(self.tr("This skin cannot be shown."), card.error)
        else:
            hint = self.tr("To add a skin, drop its file here or on the monitor.")
            self.message.setText(f"{card.about}\n{hint}".strip())

    def _ask_for_file(self) -> None:
        dialog = QFileDialog(self, self.tr("Skin File"))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.setNameFilters([self.tr("Skins (*.zip skin.toml)"), self.tr("All files (*)")])
        dialog.fileSelected.connect(self._install_chosen_file)
        dialog.open()

    def _install_chosen_file(self, path: str) -> None:
        self.install(Path(path))

    def _remove(self) -> None:
        card = self.cards.currentItem()
        assert isinstance(card, Card)
        try:
            removed = sharing.remove(card.name)
        except UserError as error:
            self._show_error(self.tr("The skin was not removed."), error)
            return
        if removed == self._current:
            self._current = library.DEFAULT
            self.chosen.emit(self._current)
        self._fill()
        self.cards.setFocus()

    def _show_error(self, summary: str, error: UserError) -> None:
        reasons = str(error).splitlines()[:_MOST_MESSAGE_LINES]
        self.message.setText("\n".join([f"⚠ {summary}", *reasons]))
