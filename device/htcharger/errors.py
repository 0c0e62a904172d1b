"""Errors meant for the user, and help in wording them."""

from collections.abc import Iterable


class UserError(Exception):
    """A failure the user can act on. The message gives its cause and the next step."""


class UsageError(UserError):
    """The command line itself is wrong."""


def suggest(word: str, valid: Iterable[str]) -> str:
    """Return a sentence that offers the nearest valid word, or all of them if none is near."""

    from difflib import get_close_matches  # every command loads this module, and few need it

    by_folded = {choice.casefold(): choice for choice in valid}
    if nearest := get_close_matches(word.casefold()[:100], by_folded, n=1):
        return f'Did you mean "{by_folded[nearest[0]]}"?'
    return f"Choose from: {', '.join(by_folded.values())}."
