"""A watcher's events as an iterator, for the verbs that keep running in a terminal."""

from collections.abc import Generator
from queue import Empty, SimpleQueue
from threading import Semaphore

from chargemon.reading import Outage, Reading, Trouble
from chargemon.sources.interface import ChargerError, Source
from chargemon.watcher import Watcher

_BACKLOG = 64
# Windows does not deliver Ctrl-C to a wait with no time-out.
_WAIT_S = 0.5


def follow(source: Source, mv_per_count: float) -> Generator[Reading | Outage, None, None]:
    """Yield every charger's events until a replay ends. Close the generator to let go of them.

    Raises ChargerError if no charger answers at first. Later ones may come and go.
    """
    unheard = {charger.port for charger in source.find()}
    unended = set(unheard)
    events: SimpleQueue[Reading | Outage] = SimpleQueue()
    room = Semaphore(_BACKLOG)  # a fast replay waits for a slow reader

    def put(event: Reading | Outage) -> None:
        room.acquire()
        events.put(event)

    watcher = Watcher(source, put, mv_per_count)
    watcher.start()
    any_reading = False
    try:
        while unended:
            try:
                event = events.get(timeout=_WAIT_S)
            except Empty:
                continue
            room.release()
            if isinstance(event, Reading):
                any_reading = True
            elif (not any_reading and (event.port is None or unheard <= {event.port})) or (
                source.simulated and event.trouble is Trouble.NO_CHARGER  # it will not come back
            ):
                raise ChargerError(event.message, event.trouble)
            elif event.port:
                unheard.discard(event.port)
                if event.trouble is Trouble.ENDED:
                    unended.discard(event.port)
            yield event
    finally:
        room.release(_BACKLOG)
        watcher.stop()
