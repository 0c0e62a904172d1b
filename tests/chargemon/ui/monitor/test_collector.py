import threading
import weakref

from PySide6.QtCore import QObject


def test_a_qt_object_in_a_cycle_is_freed_on_the_gui_thread_and_no_other(
    start_monitor, until, monkeypatch
):
    monkeypatch.setattr("chargemon.ui.collector._POLL_MS", 20)
    start_monitor()
    freed_on, litter = [], QObject()
    litter.itself = litter
    weakref.finalize(litter, lambda: freed_on.append(threading.current_thread()))
    del litter
    kept = []
    busy = threading.Thread(target=lambda: kept.extend([] for _ in range(100_000)))
    busy.start()
    busy.join()
    until(lambda: freed_on)
    assert freed_on == [threading.main_thread()]
