"""One page that shows the stored, new and changed pictures of a test, with nothing beside it."""

from base64 import b64encode
from collections.abc import Sequence
from html import escape

from PySide6.QtGui import QImage

from chargemon.skin.authoring.screenshots import Verdict, png_bytes

_STYLE = """
:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
body { max-width: 1400px; margin: 2em auto; padding: 0 1.5em }
h1 { margin-bottom: 0 }
details { border: 1px solid #8885; border-radius: 8px; margin: .6em 0; padding: .6em 1em }
summary { cursor: pointer }
b { border-radius: 1em; color: #fff; background: #b3261e; padding: .1em .7em; margin: 0 .5em }
.passed b { background: #1b7340 }
.new b { background: #1a5fc4 }
.panes { display: flex; flex-wrap: wrap; gap: 1em; margin: .8em 0 }
figure { margin: 0; max-width: 100% }
img { display: block; max-width: 100%; background: #8e949e }
.slider div { display: grid }
.slider img { grid-area: 1 / 1 }
.slider img + img { clip-path: inset(0 0 0 var(--at, 50%)) }
input { width: 100%; margin: .5em 0 }
"""
_SLIDE = "this.parentNode.style.setProperty('--at', this.value + '%')"


def html_report(
    title: str, verdicts: Sequence[Verdict], summary: str, notes: Sequence[str] = ()
) -> str:
    failures_first = sorted(verdicts, key=lambda verdict: verdict.status == "passed")
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width">'
        f"<title>{escape(title)}: {summary}</title><style>{_STYLE}</style>\n"
        f"<h1>{escape(title)}</h1><p>{summary}</p>\n"
        + "".join(f"<p>{escape(note)}</p>\n" for note in notes)
        + "\n".join(map(_section, failures_first))
        + "\n</html>\n"
    )


def _section(verdict: Verdict) -> str:
    images = {"Stored": verdict.stored, "Now": verdict.picture, "Difference": verdict.difference}
    if verdict.status == "passed":
        images = {"Stored, and the same now": verdict.picture}
    tags = {caption: _img(image, caption) for caption, image in images.items() if image}
    panes = [f"<figure><figcaption>{name}</figcaption>{tag}</figure>" for name, tag in tags.items()]
    if verdict.difference:
        panes.append(
            '<figure class="slider"><figcaption>Stored on the left, now on the right</figcaption>'
            f"<div>{tags['Stored']}{tags['Now']}</div>"
            f'<input type="range" aria-label="Where the two meet" oninput="{_SLIDE}"></figure>'
        )
    return (
        f'<details class="{verdict.status}"{"" if verdict.status == "passed" else " open"}>'
        f"<summary><b>{verdict.status}</b>{escape(verdict.name)}</summary>"
        + (f"<p>{escape(verdict.message)}</p>" if verdict.message else "")
        + f'<div class="panes">{"".join(panes)}</div></details>'
    )


def _img(image: QImage, caption: str) -> str:
    return (
        f'<img alt="{caption}" src="data:image/png;base64,{b64encode(png_bytes(image)).decode()}">'
    )
