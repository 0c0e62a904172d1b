"""Fuzzes one of our parsers with atheris, which is installed apart: pip install atheris

    python -m tests.fuzz NAME [-max_total_time=120] [other options of libFuzzer]

The names are in tests/support/parsers.py. An input that fails, or that takes over ten seconds, is
saved in the current folder.
"""

import sys
import tempfile
from contextlib import redirect_stderr, suppress
from io import StringIO
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["chargemon", "htcharger", "dpkt", "tomllib"]):
    import htcharger.usb.traces.wireshark  # noqa: F401 (it would load too late)
    from htcharger.errors import UserError
    from tests.support.parsers import PARSERS


def fuzz(name, options, folder):
    parse, samples = PARSERS[name]
    (corpus := folder / "corpus").mkdir()
    for number, sample in enumerate(samples):
        (corpus / str(number)).write_bytes(sample)

    def try_one(data):
        with suppress(UserError), redirect_stderr(StringIO()):
            parse(data, folder)

    atheris.Setup([name, "-max_total_time=120", "-timeout=10", *options, str(corpus)], try_one)
    atheris.Fuzz()


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] not in PARSERS:
        sys.exit(f"Name a parser: {', '.join(PARSERS)}")
    with tempfile.TemporaryDirectory(prefix="fuzz-") as scratch:
        fuzz(sys.argv[1], sys.argv[2:], Path(scratch))
