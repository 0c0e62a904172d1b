"""Chooses the language of every window."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from chargemon.formats.phrases import CONTEXT
from chargemon.settings import SYSTEM_LANGUAGE

TRANSLATIONS = Path(__file__).parents[1] / "translations"
_TRANSLATOR_NAME = "chargemon-language"


def best_language(preferred: Iterable[str]) -> str:
    """The first of the user's languages that we have. For Chinese, the script decides."""
    for locale in map(QLocale, preferred):
        if locale.language() == QLocale.Language.Chinese:
            traditional = locale.script() == QLocale.Script.TraditionalHanScript
            return "zh_TW" if traditional else "zh_CN"
        if locale.language() == QLocale.Language.English:
            break
    return "en"


def use_language(language: str) -> None:
    """Translate our texts and Qt's own from now on. Open windows get a LanguageChange event."""
    application = QCoreApplication.instance()
    assert application is not None
    for old in application.findChildren(QTranslator, _TRANSLATOR_NAME):
        application.removeTranslator(old)
        old.setParent(None)
    if language == SYSTEM_LANGUAGE:
        language = best_language(QLocale.system().uiLanguages())
    if language == "en":
        return
    qt_texts = QTranslator()
    qt_texts.load(
        f"qtbase_{language}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    )
    for translator in (qt_texts, translator_for(language)):
        translator.setObjectName(_TRANSLATOR_NAME)
        translator.setParent(application)
        application.installTranslator(translator)


def translator_for(language: str) -> QTranslator:
    """Our texts in one of `settings.LANGUAGES`. For English it is empty."""
    translator = QTranslator()
    translator.load(f"chargemon_{language}", str(TRANSLATIONS))
    return translator


def translate_status(text: str) -> str:
    """Translate one of `chargemon.formats.phrases`."""
    return QCoreApplication.translate(CONTEXT, text)
