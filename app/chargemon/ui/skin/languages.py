"""Every language at once, for checking and previewing a skin."""

from functools import partial

from PySide6.QtCore import QTranslator

from chargemon.settings import LANGUAGES
from chargemon.skin.format.fields import Translate
from chargemon.ui.language import translator_for


def every_language() -> dict[str, Translate]:
    return {code: partial(_translate, translator_for(code)) for code in LANGUAGES}


def _translate(translator: QTranslator, context: str, text: str) -> str:
    return translator.translate(context, text) or text
