"""The tests that are skipped on Windows, by reason. A name may hold * for any text."""

# These cannot even be imported.
LINUX_ONLY_PATHS = ["packaging", "system", "htcharger/testing/test_run.py"]
UNIX_ONLY = {}
WINE_LACKS = {}
