from tests.support.monitor import source, start_monitor, tray_exists, until  # noqa: F401
