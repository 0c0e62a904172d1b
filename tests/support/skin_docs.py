"""Reads docs/skins.md. To write the reference anew: python -m tests.support.skin_docs"""

import re

from chargemon.skin.authoring.reference import reference_markdown
from tests.support.commands import ROOT

PAGE = ROOT / "docs/skins.md"
REFERENCE = ROOT / "docs/skin-reference.md"
_MARKER = "<!-- The rest of this page is the output of: chargemon skin reference -->\n\n"


def page_with_current_reference():
    return REFERENCE.read_text("utf-8").partition(_MARKER)[0] + _MARKER + reference_markdown()


def listings(heading):
    """The language, with any file name, and the text of each listing in a section."""
    section = PAGE.read_text("utf-8").split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(r"^```([\w .]+)\n(.*?)^```$", section, re.MULTILINE | re.DOTALL)


def follow_edit(folder, language, listing):
    """Do in the tutorial's skin what one of its listings says."""
    if file_name := language.partition(" ")[2]:
        (folder / file_name).write_text(listing)
        return
    lines = listing.splitlines(keepends=True)
    old, new = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
    manifest = (folder / "skin.toml").read_text("utf-8")
    assert manifest.count(old) == 1, old
    (folder / "skin.toml").write_text(manifest.replace(old, new), "utf-8")


if __name__ == "__main__":
    REFERENCE.write_text(page_with_current_reference(), "utf-8")
