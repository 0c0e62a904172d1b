"""Where a served charger is."""

import re
from typing import NamedTuple
from urllib.parse import urlsplit

from htcharger.errors import UserError

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 3240
FIRST_BUSID = "1-1"
MAX_CHARGERS = 16

_BUSID = re.compile(r"[0-9A-Za-z][0-9A-Za-z._-]{0,30}")
_HOST = re.compile(r"[\w:][\w.:%-]{0,252}")


class Address(NamedTuple):
    """A USB/IP server, or with a bus ID one device of it."""

    host: str = LOOPBACK
    port: int = DEFAULT_PORT
    busid: str | None = None

    @property
    def server(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    @property
    def url(self) -> str:
        return f"usbip://{self.server}" + (f"/{self.busid}" if self.busid else "")


def is_busid(text: str) -> bool:
    return bool(_BUSID.fullmatch(text))


def is_host(text: str) -> bool:
    try:
        text.encode("idna")  # as the socket module will
    except UnicodeError:
        return False
    return bool(_HOST.fullmatch(text))


def parse_url(url: str) -> Address:
    def refuse(cause: str) -> UserError:
        return UserError(
            f"{url[:120]!r} {cause}. Write usbip://HOST[:PORT][/BUSID], "
            f"as in {Address(busid=FIRST_BUSID).url}."
        )

    try:
        parts = urlsplit(url.strip())
        port = parts.port
    except ValueError:
        raise refuse("has a bad host or port") from None
    busid = parts.path.strip("/")
    if parts.scheme != "usbip" or parts.query or parts.fragment or "@" in parts.netloc:
        raise refuse("is not a USB/IP address")
    if not parts.hostname or not is_host(parts.hostname) or port == 0:
        raise refuse("has a bad host or port")
    if busid and not is_busid(busid):
        raise refuse("has a bad bus ID")
    return Address(parts.hostname, port or DEFAULT_PORT, busid or None)
