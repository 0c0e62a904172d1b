"""Finds the other publishers of this machine, such as `record` beside the monitor.

They share the machine's status, and may share a charger. So before one of them calls anything
offline, it asks the others which chargers they have. A publisher that has crashed cannot answer.
"""

import json
import os
import threading
from collections.abc import Iterable
from contextlib import suppress

ANSWER_WITHIN_S = 1.0


class RollCall:
    """Writes and reads the messages. A charger is named by its availability topic."""

    def __init__(self) -> None:
        self.answers: dict[str, set[str]] = {}
        """The chargers of each publisher that has spoken since our question."""
        self.is_complete = threading.Event()
        """Set once all have spoken that we knew of when we asked."""
        self._awaited: set[str] = set()
        self._own_id = os.urandom(6).hex()

    @property
    def chargers_of_others(self) -> set[str]:
        return {charger for chargers in self.answers.values() for charger in chargers}

    def question(self, chargers: Iterable[str] | None) -> str:
        """A publisher that is leaving gives None."""
        self._awaited, self.answers = set(self.answers), {}
        (self.is_complete.clear if self._awaited else self.is_complete.set)()
        return self._message(chargers, asks=True)

    def answer(self, chargers: Iterable[str]) -> str:
        return self._message(chargers, asks=False)

    def hear(self, payload: bytes | bytearray) -> bool:
        """Return whether it is another publisher's question."""
        with suppress(ValueError, LookupError, TypeError, RecursionError):
            message = json.loads(payload)
            if (sender := message["id"]) != self._own_id:
                self.answers.pop(sender, None)
                if message["chargers"] is not None:
                    self.answers[sender] = set(message["chargers"])
                self._awaited.discard(sender)
                if not self._awaited:
                    self.is_complete.set()
                return bool(message["asks"])
        return False

    def _message(self, chargers: Iterable[str] | None, *, asks: bool) -> str:
        listed = None if chargers is None else sorted(chargers)
        return json.dumps({"id": self._own_id, "asks": asks, "chargers": listed})
