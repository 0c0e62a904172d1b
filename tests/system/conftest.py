from tests.system.desktop import desktop  # noqa: F401
