"""The Option dialog. Every change applies at once."""

from PySide6.QtCore import QEvent, QLocale, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGroupBox,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from chargemon.desktop import autostart, menu_entry
from chargemon.settings import FIGURES, LANGUAGES, SYSTEM_LANGUAGE, Settings
from chargemon.ui.number_box import DecimalBox
from chargemon.ui.placement import is_wayland
from htcharger.errors import UserError
from htcharger.protocol.report import MV_PER_COUNT, MV_PER_COUNT_LIMITS

SIZES_PCT = (50, 75, 100, 125, 150, 200, 300, 400)


class OptionsDialog(QDialog):
    changed = Signal(str, object)
    """The name of a setting, and its new value."""
    failed = Signal(str)

    def __init__(self, settings: Settings, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.at_login, self.by_hand = QRadioButton(), QRadioButton()
        self.at_login.toggled.connect(self._set_autostart)
        self.add_to_menu = QPushButton(autoDefault=False)
        self.add_to_menu.clicked.connect(self._add_to_menu)
        self.notifications = self._switch("notifications", settings.notifications)
        self.always_on_top = self._switch("always_on_top", settings.always_on_top)
        self.always_on_top.setEnabled(not is_wayland())
        self.keep_awake = self._switch("keep_awake", settings.keep_awake)
        self.animations = self._switch("animations", settings.animations)
        sizes = {size: f"{size} %" for size in sorted({*SIZES_PCT, settings.size_pct})}
        self.size_pct = self._choice("size_pct", settings.size_pct, sizes)
        languages = {SYSTEM_LANGUAGE: "", **LANGUAGES}
        self.language = self._choice("language", settings.language, languages)
        self.figures = self._choice("figures", settings.figures, dict.fromkeys(FIGURES, ""))
        self._figures_label = QLabel()
        self._advanced_dialog, self._scale_advice = QDialog(self), QLabel(wordWrap=True)
        self.advanced = QPushButton(autoDefault=False)
        self.advanced.clicked.connect(self._advanced_dialog.show)
        self.mv_per_count = _ScaleBox(settings.mv_per_count)
        self.mv_per_count.valueChanged.connect(lambda mv: self.changed.emit("mv_per_count", mv))
        self.default_scale = QPushButton(autoDefault=False)
        self.default_scale.clicked.connect(lambda: self.mv_per_count.setValue(MV_PER_COUNT))
        self._start_group, self._monitor_group = QGroupBox(), QGroupBox()
        self._size_label, self._language_label, self._scale_label = QLabel(), QLabel(), QLabel()
        self._lay_out()
        self._lay_out_advanced()
        self.add_to_menu.setVisible(menu_entry.IS_SUPPORTED and not menu_entry.is_installed())
        self._retranslate()

    def showEvent(self, event: QShowEvent) -> None:
        self._show_autostart()
        (self.at_login if self.at_login.isChecked() else self.by_hand).setFocus()
        super().showEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.LanguageChange:
            self._retranslate()
        elif event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self._show_autostart()  # the user may be back from the desktop's own settings
        super().changeEvent(event)

    def _show_autostart(self) -> None:
        self.at_login.blockSignals(True)
        (self.at_login if autostart.is_enabled() else self.by_hand).setChecked(True)
        self.at_login.blockSignals(False)

    def _set_autostart(self, on: bool) -> None:
        try:
            autostart.set_enabled(on)
        except UserError as error:
            self.failed.emit(str(error))
            self._show_autostart()

    def _add_to_menu(self) -> None:
        try:
            menu_entry.install()
        except UserError as error:
            self.failed.emit(str(error))
        else:
            self.add_to_menu.hide()

    def _switch(self, setting: str, on: bool) -> QCheckBox:
        box = QCheckBox()
        box.setChecked(on)
        box.toggled.connect(lambda on: self.changed.emit(setting, on))
        return box

    def _choice(
        self, setting: str, value: object, texts: dict[int, str] | dict[str, str]
    ) -> QComboBox:
        box = QComboBox()
        for choice, text in texts.items():
            box.addItem(text, choice)
        box.setCurrentIndex(box.findData(value))
        box.currentIndexChanged.connect(lambda: self.changed.emit(setting, box.currentData()))
        return box

    def _lay_out(self) -> None:
        start = QVBoxLayout(self._start_group)
        start.addWidget(self.at_login)
        start.addWidget(self.by_hand)
        start.addWidget(self.add_to_menu, alignment=Qt.AlignmentFlag.AlignLeading)

        form = QFormLayout(self._monitor_group)
        for switch in (self.notifications, self.always_on_top, self.keep_awake, self.animations):
            form.addRow(switch)
        form.addRow(self._figures_label, self.figures)
        form.addRow(self._size_label, self.size_pct)
        form.addRow(self._language_label, self.language)
        self._figures_label.setBuddy(self.figures)
        self._size_label.setBuddy(self.size_pct)
        self._language_label.setBuddy(self.language)

        # Not of a fixed size: on GNOME's Wayland, the frame's shadow would be taken out of that.
        page = QVBoxLayout(self)
        page.setSpacing(12)
        page.addWidget(self._start_group)
        page.addWidget(self._monitor_group)
        page.addLayout(buttons := QHBoxLayout())
        buttons.addWidget(self.advanced)
        buttons.addWidget(_close_button(self), stretch=1)

    def _lay_out_advanced(self) -> None:
        scale = QHBoxLayout()
        scale.addWidget(self.mv_per_count, stretch=1)
        scale.addWidget(self.default_scale)
        form = QFormLayout(self._advanced_dialog)
        form.setVerticalSpacing(12)
        form.addRow(self._scale_label, scale)
        form.addRow(self._scale_advice)
        form.addRow(_close_button(self._advanced_dialog))
        self._scale_label.setBuddy(self.mv_per_count)

    def _retranslate(self) -> None:
        self.setWindowTitle(self.tr("Option"))
        self._start_group.setTitle(self.tr("Start"))
        self.at_login.setText(self.tr("Start at &login, hidden in the tray"))
        self.by_hand.setText(self.tr("Start by &hand"))
        self.add_to_menu.setText(self.tr("Add to the desktop's &menu"))
        self.add_to_menu.setToolTip(
            self.tr("The desktop then also keeps chargemon's notifications, and shows its icon.")
        )
        self._monitor_group.setTitle(self.tr("Monitor"))
        self.notifications.setText(self.tr("&Notify me of a complete charge or a fault"))
        self.always_on_top.setText(self.tr("Always on &top"))
        if not self.always_on_top.isEnabled():
            self.always_on_top.setToolTip(
                self.tr("On Wayland, choose this in the desktop's own window menu.")
            )
        self.keep_awake.setText(self.tr("&Keep the computer awake while charging or discharging"))
        self.animations.setText(self.tr("Play the skin's &animations"))
        self._figures_label.setText(self.tr("&Figures"))
        for figures, text in {
            "skin": self.tr("Skin's default"),
            "estimate": self.tr("chargemon's estimate"),
            "charger": self.tr("The charger's own"),
        }.items():
            self.figures.setItemText(self.figures.findData(figures), text)
        self.figures.setToolTip(
            self.tr("Whose percent and time to show. The charger's own reach 100 % almost at once.")
        )
        self._size_label.setText(self.tr("&Size"))
        self._language_label.setText(self.tr("Lan&guage"))
        self.language.setItemText(0, self.tr("System default"))
        self.advanced.setText(self.tr("Advan&ced…"))
        self._advanced_dialog.setWindowTitle(self.tr("Advanced"))
        self._scale_label.setText(self.tr("&Volts per count"))
        self._scale_advice.setText(
            self.tr("Change this only if the window's voltage differs from a meter's.")
        )
        self.default_scale.setText(self.tr("&Default"))


def _close_button(dialog: QDialog) -> QDialogButtonBox:
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close, Qt.Orientation.Horizontal)
    buttons.rejected.connect(dialog.reject)
    return buttons


class _ScaleBox(DecimalBox):
    """It rescales every voltage, stored ones too, so the wheel and arrows do not change it."""

    def __init__(self, mv_per_count: float) -> None:
        super().__init__(*MV_PER_COUNT_LIMITS, decimals=7, suffix=" mV")
        self.setLocale(QLocale.c())
        self.setButtonSymbols(self.ButtonSymbols.NoButtons)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("000.0000000 mV"))
        self.setValue(mv_per_count)

    def stepEnabled(self) -> DecimalBox.StepEnabledFlag:
        return self.StepEnabledFlag.StepNone

    def textFromValue(self, value: float) -> str:
        return f"{value:.{self.decimals()}f}".rstrip("0").rstrip(".")
