"""The one loop in which the terminal's verbs follow a source: a watcher's events, in order."""

import math
import time
from collections.abc import Generator
from queue import Empty, SimpleQueue
from threading import Semaphore

from chargemon.reading import Outage, Reading, Trouble
from chargemon.sources.interface import ChargerError, Source
from chargemon.watcher import Watcher

_BACKLOG = 64
# Windows does not deliver Ctrl-C to a wait with no time-out.
CTRL_C_WAIT_S = 0.5


def follow(
    source: Source,
    mv_per_count: float,
    *,
    patient: bool = False,
    timeout_s: float = math.inf,
    repeat_s: float = 0.0,
) -> Generator[Reading | Outage, None, None]:
    """Yield every charger's events, as sent, until a replay ends. Close the generator to let go.

    Raises ChargerError if no charger answers at first, unless it is to be `patient` and wait for
    one. Later ones may come and go. Raises TimeoutError after `timeout_s` of real time.
    """
    must_answer = source.simulated or not patient
    unheard = {charger.port for charger in source.find()} if must_answer else set()
    unended = set(unheard)
    deadline = time.monotonic() + timeout_s
    events: SimpleQueue[Reading | Outage] = SimpleQueue()
    room = Semaphore(_BACKLOG)  # a fast replay waits for a slow reader

    def put(event: Reading | Outage) -> None:
        room.acquire()
        events.put(event)

    watcher = Watcher(source, put, mv_per_count, repeat_s=repeat_s, estimates=False)
    watcher.start()
    try:
        while (left_s := deadline - time.monotonic()) > 0:
            try:
                event = events.get(timeout=min(left_s, CTRL_C_WAIT_S))
            except Empty:
                continue
            room.release()
            if isinstance(event, Reading):
                must_answer = False
            elif (must_answer and (event.port is None or unheard <= {event.port})) or (
                source.simulated and event.trouble is Trouble.NO_CHARGER  # it will not come back
            ):
                raise ChargerError(event.message, event.trouble)
            elif event.port:
                unheard.discard(event.port)
            yield event
            if isinstance(event, Outage) and event.trouble is Trouble.ENDED:
                unended -= {event.port} if event.port else unended
                if not unended:
                    return
        raise TimeoutError
    finally:
        room.release(_BACKLOG)
        watcher.stop()
