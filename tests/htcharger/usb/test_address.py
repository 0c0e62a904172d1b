import pytest

from htcharger.errors import UserError
from htcharger.usb.address import parse_url


@pytest.mark.parametrize(
    ("text", "url"),
    [
        ("usbip://localhost", "usbip://localhost:3240"),
        (" USBIP://LocalHost:4000/ ", "usbip://localhost:4000"),
        ("usbip://127.0.0.1/1-2.3", "usbip://127.0.0.1:3240/1-2.3"),
        ("usbip://[::1]:5/1-1", "usbip://[::1]:5/1-1"),
    ],
)
def test_a_url_has_one_full_spelling(text, url):
    assert parse_url(text).url == url


@pytest.mark.parametrize(
    "rest",
    ["", "/1-1", "a:0", "a:65536", "a:x", "[::1", "::1", "a b", "a..b", "-a", "me@a", "a?b"]
    + [f"a/{busid}" for busid in ("1-1/2", "-1", "1" * 32, "é")],
)
def test_a_bad_url_is_shown_the_form(rest):
    with pytest.raises(UserError, match=r"Write usbip://HOST\[:PORT\]\[/BUSID\]"):
        parse_url(f"usbip://{rest}")
