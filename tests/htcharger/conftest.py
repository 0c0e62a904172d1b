import logging
import signal

import pytest

from htcharger.cli.main import main


@pytest.fixture
def refused(capsys, monkeypatch):
    """Runs a command that must fail, in this process. Returns its status and its message."""
    # `serve` sets these up for good, as it expects the process to end with it.
    monkeypatch.setattr(logging.getLogger("htcharger"), "handlers", [])
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}

    def refused(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        printed = capsys.readouterr()
        assert (bool(status), printed.out) == (True, "")
        return status, printed.err

    yield refused
    logging.getLogger("htcharger").setLevel(logging.NOTSET)
    for number, handler in handlers.items():
        signal.signal(number, handler)
