"""One monitor for each user, and how a later launch reaches it.

The running monitor holds a lock that the system drops when the process ends, however it ends.
A later launch leaves a request in the same folder, and the monitor puts its answer beside it.
"""

import json
import os
import re
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from htcharger.errors import UserError
from htcharger.support.terminal import tell

ANSWER_WITHIN_S = 10.0


class Request(NamedTuple):
    """What a launch asks for. None means no change."""

    show: bool = True
    source: str | None = None
    skin: str | None = None
    mv_per_count: float | None = None
    displays: Sequence[str] = ()
    """Where the launch would have shown a window."""


@contextmanager
def claim(folder: Path, request: Request) -> Iterator[bool]:
    """Yield True to the only monitor, and False once the running one has granted the request.

    Raises UserError if that monitor refuses or does not answer.
    """
    with ExitStack() as held:
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            lock = held.enter_context((folder / "lock").open("ab"))
            is_first = _try_lock(lock)
        except OSError as error:
            # A home that is read-only, or has no locks, is no reason to leave a charger unwatched.
            tell(f"cannot look for a running monitor: {error}")
            is_first = True
        yield is_first or not _hand_over(folder, request, lock)


def own_displays() -> tuple[str, ...]:
    """A Wayland session has two. The screens of one X display count as one."""
    x11 = re.sub(r"\.\d+$", "", os.environ.get("DISPLAY", ""))
    return tuple(filter(None, [os.environ.get("WAYLAND_DISPLAY"), x11]))


def answer_requests(folder: Path, grant: Callable[[Request], None]) -> None:
    """Pass each waiting request to `grant`, which refuses one by raising UserError."""
    for path in sorted(folder.glob("*.request")):
        try:
            waited_s = time.time() - path.stat().st_mtime
            text = path.read_text(encoding="utf-8")
            path.unlink()
        except OSError:
            continue
        if waited_s > 2 * ANSWER_WITHIN_S:
            continue  # its launch was killed while it waited
        refusal = ""
        try:
            grant(_parse(text))
        except UserError as error:
            refusal = str(error)
        _publish(path.with_suffix(".answer"), refusal)


def _parse(text: str) -> Request:
    try:
        request = Request(**json.loads(text))
        return request._replace(displays=tuple(request.displays))
    except (TypeError, ValueError):
        raise UserError("Another version of chargemon is running. Quit it first.") from None


def _hand_over(folder: Path, request: Request, lock: BinaryIO) -> bool:
    """Return False, with the lock taken, if the monitor ends before it answers."""
    asked = folder / f"{os.getpid()}-{time.time_ns()}.request"
    answer = asked.with_suffix(".answer")
    deadline = time.monotonic() + ANSWER_WITHIN_S
    try:
        _publish(asked, json.dumps(request._asdict()))
        while not answer.exists():
            if _try_lock(lock):
                return False
            if time.monotonic() > deadline:
                raise UserError(
                    "A monitor is already running, but does not answer. End it, then try again."
                )
            time.sleep(0.02)
        if refusal := answer.read_text(encoding="utf-8"):
            raise UserError(refusal)
        return True
    finally:
        asked.unlink(missing_ok=True)
        answer.unlink(missing_ok=True)


def _publish(path: Path, text: str) -> None:
    """The other process must never see half of it."""
    draft = path.with_suffix(".draft")
    draft.write_text(text, encoding="utf-8", errors="backslashreplace")
    draft.replace(path)


def _try_lock(file: BinaryIO) -> bool:
    with suppress(BlockingIOError, PermissionError):
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        return True
    return False
