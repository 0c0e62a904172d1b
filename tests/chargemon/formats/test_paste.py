import random
from array import array
from contextlib import suppress
from pathlib import Path
from subprocess import check_output

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chargemon.formats.paste import PasteParser
from htcharger.errors import UserError

SAMPLES = Path(__file__).parents[1] / "samples/pastes"
EXAMPLE = bytes.fromhex("16448573093c0000")
REPORTS = [EXAMPLE, *(random.Random(seed).randbytes(8) for seed in range(40)), b"#[ b'\"] "]


def read(text, base=None, note=print):
    paste = PasteParser(base, note)
    return [report for line in text.splitlines() for report in paste.feed(line)] + paste.end()


@pytest.mark.parametrize("path", sorted(SAMPLES.iterdir()), ids=lambda path: path.stem)
def test_each_sample_gives_its_first_report(path):
    notes = []
    first = read(path.read_text(), note=notes.append)[0]
    others = {"decimal-list": "0a3e400000000000", "words": "441673853c090000"}
    assert first.hex() == others.get(path.stem, EXAMPLE.hex())
    assert bool(notes) == (path.stem == "words")


@pytest.mark.needs("xxd", "hexdump", "od")
@pytest.mark.parametrize(
    "tool",
    [
        *("xxd", "xxd -u -g1 -c8", "xxd -c12", "xxd -p", "xxd -g8", "hexdump -C", "hexdump"),
        *("hexdump -x", "od", "od -x", "od -tx1", "od -An -tx1", "od -Ax -tx1z", "od -tx1 -w8"),
        *("od -An", "od -Ad -tx1"),
    ],
)
@pytest.mark.parametrize("count", [1, 3, len(REPORTS)])
def test_what_the_real_tools_print(tool, count):
    dump = check_output(tool.split(), input=b"".join(REPORTS[:count])).decode()
    assert read(dump) == REPORTS[:count]


@pytest.mark.needs("xxd", "od")
@pytest.mark.parametrize("tool", ["xxd -e", "od -b", "od -tx4", "od -d"])
def test_a_dump_in_another_order_or_base_is_refused(tool):
    with pytest.raises(UserError, match="Use"):
        read(check_output(tool.split(), input=EXAMPLE * 2).decode())


@pytest.mark.needs("od")
@pytest.mark.parametrize("tool", ["od -An -tx2", "od -An -tx4", "od -An -tx8"])
def test_reversed_words_that_look_like_plain_hex_get_a_warning(tool):
    notes = []
    read(check_output(tool.split(), input=EXAMPLE * 2).decode(), note=notes.append)
    assert "od -tx1" in notes[0]


@given(st.binary(min_size=8, max_size=8), st.sampled_from([bytes, bytearray, list, tuple]))
def test_what_python_prints(report, kind):
    assert read(repr(kind(report))) == [report]
    assert read(repr(kind(b"\0" + report))) == [report]
    assert read(f"got {array('B', report * 2)}") == [report, report]


@pytest.mark.parametrize(
    "text",
    [
        "<Buffer 16 44 85 73 09 3c 00 00>",
        "Uint8Array(8) [\n  22, 68, 133, 115,\n   9, 60,   0,   0\n]",
        "b'16448573093c0000'",
        "['0x16', '0x44', '0x85', '0x73', '0x9', '0x3c', '0x0', '0x0']",
        "[22, 68, -123, 115, 9, 60, 0, 0]",
        " 16 44 85 73 09 3c 00 00\n*",
        "D: 0\nI: 3 046d c31c\nD: 1\nI: 3 04d9 e001\nD: 0\nE: 0.1 8 00 00 04 00 00 00 00 00\n"
        "D: 1\nE: 0.2 8 16 44 85 73 09 3c 00 00",
        '{"type":"Buffer","data":[22,68,133,115,9,60,0,0]}',
        "ffff9a 312 S Ii:1:004:1 -115:8 8 <\nffff9a 512 C Ii:1:004:1 0:8 8 = 16448573 093c0000",
        "ffff9a 2 C Ci:1:004:0 0 8 = 12011001 00000008\nLeftover Capture Data: 16448573093c0000",
        "001:004:000:DESCRIPTOR 1.5\n 06 00 FF\n\n001:004:000:STREAM 1.7\n 16 44 85 73 09 3C 00 00",
        "0000   1b 00 10 20 30 40 50 60 ff ff 00 00 00 00 09 00\n"
        "0010   01 01 00 04 00 81 01 08 00 00 00 16 44 85 73 09\n0020   3c 00 00",
    ],
    ids=[
        *("Buffer", "Uint8Array", "hexlify", "hex()", "Java", "repeats", "beside a keyboard"),
        *("JSON", "usbmon", "control", "usbhid-dump", "USBPcap"),
    ],
)
def test_what_node_and_the_usb_tracers_print(text):
    assert read(text) == [EXAMPLE]


def test_numbers_that_could_be_either_need_their_base():
    text = "10 62 64 0 0 0 0 0"
    with pytest.raises(UserError, match="--base"):
        read(text)
    assert read(text, "decimal")[0].hex() == "0a3e400000000000"
    assert read(text, "hex")[0].hex() == "1062640000000000"


PIECES = [
    "0000000",
    "00000000:",
    "0010",
    " ",
    "  ",
    "\n",
    "16",
    "3c",
    "256",
    "0",
    "[",
    "]",
    ",",
    "*",
]
PIECES += ["b'", "'", "\\", "\\x", "|", "E: 0.1 8 ", "4416", "é", "٣", "\0", "#", "000000"]


@given(st.lists(st.sampled_from(PIECES), max_size=40), st.sampled_from([None, "hex", "decimal"]))
def test_any_text_gives_reports_or_a_user_error(pieces, base):
    with suppress(UserError):
        assert {len(report) for report in read("".join(pieces), base)} <= {8}
