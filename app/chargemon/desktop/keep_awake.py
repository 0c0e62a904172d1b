"""Keeps the computer from going to sleep by itself."""

import logging
import sys
import threading
from collections.abc import Callable

from chargemon.desktop import bus


class KeepAwake:
    """Asking the desktop can take seconds, so each hold lives on a thread of its own."""

    def __init__(self, on_refused: Callable[[], None], reason: str) -> None:
        self._reason = reason
        self._on_refused = on_refused
        self._hold: tuple[threading.Thread, threading.Event] | None = None

    def hold(self, wanted: bool) -> None:
        if wanted and not self._hold:
            release = threading.Event()
            thread = threading.Thread(
                target=self._hold_until, args=(release,), name="keep-awake", daemon=True
            )
            self._hold = thread, release
            thread.start()
        elif self._hold and not wanted:
            self._hold[1].set()
            self._hold = None

    def close(self) -> None:
        if self._hold:
            thread = self._hold[0]
            self.hold(False)
            thread.join(timeout=2)

    def _hold_until(self, release: threading.Event) -> None:
        if sys.platform == "linux":
            # wakepy would turn down Xfce's service, and ask in its own name.
            try:
                with bus.sleep_inhibited(self._reason):
                    release.wait()
            except bus.BusError as error:
                logging.getLogger(__name__).info("Cannot keep the computer awake: %s", error)
                self._on_refused()
        else:
            from wakepy import keep

            with keep.running(on_fail=lambda _: self._on_refused()):
                release.wait()
