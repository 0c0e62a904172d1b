"""The tests that are skipped on Windows, by reason. A name may hold * for any text."""

UNIX_ONLY = {}
WINE_LACKS = {}
