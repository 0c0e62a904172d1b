"""The README's blocks of commands, ready to be pasted into bash."""

import re

from tests.support.commands import ROOT


def pasted(*headings, sudo='"$@"'):
    """Any command that fails ends the script, and what it left in the background ends with it."""
    page = (ROOT / "README.md").read_text(encoding="utf-8")
    blocks = [re.search(rf"(?s)# {heading}\n.*?```sh\n(.*?)```", page)[1] for heading in headings]
    start = f"set -e\ntrap 'kill $(jobs -p)' EXIT\nsudo() {{ {sudo}; }}\n"
    return start + "".join(blocks)
