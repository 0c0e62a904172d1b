"""Errors meant for the user, and help in wording them."""

from collections.abc import Iterable


class UserError(Exception):
    """A failure the user can act on. The message gives its cause and the next step."""


class UsageError(UserError):
    """The command line itself is wrong."""


def nearest(word: str, valid: Iterable[str]) -> str | None:
    """The valid word that this one is probably a typo for."""
    from difflib import get_close_matches  # every command loads this module, and few need it

    by_folded = {choice.casefold(): choice for choice in valid}
    matches = get_close_matches(word.casefold()[:100], by_folded, n=1)
    return by_folded[matches[0]] if matches else None


def suggest(word: str, valid: Iterable[str]) -> str:
    """Return a sentence that offers the nearest valid word, or all of them if none is near."""
    choices = dict.fromkeys(valid)
    if match := nearest(word, choices):
        return f'Did you mean "{match}"?'
    return f"Choose from: {', '.join(choices)}."
