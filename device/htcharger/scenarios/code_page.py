"""Opens a scenario that was saved in a code page, which the file does not name.

Only comments and the description can hold anything but ASCII, so such a file still plays. A
description is too short to tell its code page by, so it is read as Western text, with a warning.
"""

from collections.abc import Callable
from dataclasses import replace

from htcharger.errors import UserError
from htcharger.scenarios.scenario import Scenario
from htcharger.support.textfile import decode_text, is_unicode


def parse_saved(data: bytes, name: str, parse: Callable[[str, str], Scenario]) -> Scenario:
    text = decode_text(data, name, fallback="cp1252")
    if is_unicode(data):
        return parse(text, name)
    try:
        scenario = parse(text, name)
    except UserError as error:
        # In Big5 and Shift JIS, half of a character may be a backslash.
        raise UserError(f"{error}\nThe file is not Unicode text. Save it as UTF-8.") from None
    if scenario.description.isascii():
        return scenario
    if _may_be_western(scenario.description):
        fate = "was read as Windows-1252"
    else:
        scenario, fate = replace(scenario, description=""), "is left out"
    warning = f"{name}: it is not Unicode text, so its description {fate}. Save it as UTF-8."
    return replace(scenario, warnings=(warning, *scenario.warnings))


def _may_be_western(text: str) -> bool:
    """Accents are scattered among plain letters. Other scripts come out as dense runs of them."""
    is_accent = [not char.isascii() and char not in "“”„‘’«»\xa0" for char in text]
    return all(sum(is_accent[at : at + 5]) < 4 for at in range(len(text)))
