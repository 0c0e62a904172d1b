"""The actions of `chargemon skin` that draw. Qt is running when they are called."""

import argparse
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from PySide6.QtGui import QGuiApplication, QImage

from chargemon.cli.options import chosen_mv_per_count, print_json
from chargemon.desktop.session import quitting_on_signals
from chargemon.formats.hex_report import parse_hex_report
from chargemon.skin.authoring import screenshots
from chargemon.skin.authoring.checks.finding import Finding
from chargemon.skin.authoring.checks.run import check_skin
from chargemon.skin.authoring.html_report import html_report
from chargemon.skin.authoring.sample_states import STANDARD, SkinState, own_states, parse_states
from chargemon.skin.authoring.screenshots import ScreenshotTester, Verdict, save_png
from chargemon.skin.authoring.sheet import StateRenderer, preview_sheet
from chargemon.skin.format import limits
from chargemon.skin.format.problem import SkinError
from chargemon.skin.scene import Scene
from chargemon.skin.store import library
from chargemon.ui.skin.preview import SkinPreview, every_language
from htcharger.errors import UsageError, UserError
from htcharger.protocol.report import decode
from htcharger.support.atomic import write_atomically
from htcharger.support.code_page import decode_whole_toml
from htcharger.support.tables import check_word
from htcharger.support.terminal import printable, tell
from htcharger.support.textfile import read_bytes


def _check(args: argparse.Namespace) -> int:
    path = library.locate(args.skin)[1]
    try:
        findings = check_skin(library.load_skin(args.skin), every_language())
        _own_states(args.skin)
    except SkinError as error:
        findings = [Finding(*problem) for problem in error.problems]
    except UserError as error:
        if not args.json:
            raise
        findings = [Finding(str(path), "", str(error))]
    if args.json:
        print_json([finding._asdict() for finding in findings])
    else:
        print("\n".join(map(str, findings)) or "No problems found.")
    if findings:
        summary = f"{_count(len(findings), 'problem')} found."
        if name := next((finding.name for finding in findings if finding.name), None):
            summary += (
                f'\nIf a problem is deliberate, add accept = "{name}" to its element. '
                "If nobody needs to read the element, add decoration = true."
            )
        tell(summary)
    return 1 if findings else 0


def _preview(args: argparse.Namespace) -> int:
    if args.output:
        renderer = StateRenderer(args.skin, every_language())
        sheet = preview_sheet(renderer, _own_states(args.skin), args.scale, args.language)
        _write_picture(sheet, args.output)
        return 0

    window = SkinPreview(args.skin, args.language)
    window.show()
    with quitting_on_signals():
        return QGuiApplication.exec()


def _render(args: argparse.Namespace) -> None:
    scene = Scene(decode(parse_hex_report(args.report), chosen_mv_per_count(args)))
    state = SkinState(scene._replace(dark=args.mode == "dark"), args.language, args.scale)
    _write_picture(StateRenderer(args.skin, every_language()).picture(state), args.output)


def _test(args: argparse.Namespace) -> int:
    if args.html and args.html.suffix.lower() not in (".html", ".htm", ""):
        raise UsageError(
            f"The report is a web page. Write --html {args.html.with_suffix('.html')}."
        )
    tester, states = ScreenshotTester(args.skin, every_language()), _states(args)
    folder = args.pictures or _pictures_folder(args.skin)
    if not (folder.is_dir() or args.update or args.json or args.html):
        raise UserError(f"There are no pictures in {folder} yet. Store them with --update.")
    verdicts = [tester.judge(name, state, folder) for name, state in states.items()]
    failures = [verdict for verdict in verdicts if verdict.status != "passed"]
    unused = _unused_pictures(args, states, folder)
    passed = len(verdicts) - len(failures)
    summary = f"{passed} passed, {len(failures)} {'stored' if args.update else 'failed'}"
    summary += f", {len(unused)} unused" if unused else ""
    notes = [printable(f"{path} belongs to no state.") for path in unused]
    if args.html:
        page = html_report(tester.skin.title, verdicts, summary, notes)
        write_atomically(args.html, page.encode())
    removed = []
    if args.update:
        screenshots.update({verdict.name: verdict.picture for verdict in verdicts}, folder)
        removed = [] if args.only else screenshots.tidy(unused, folder)
        unused = [path for path in unused if path not in removed]

    if args.json:
        print_json(
            {
                "passed": passed,
                "failed": 0 if args.update else len(failures),
                "renderer": tester.renderer,
                "states": [_as_json(verdict, folder, args.update) for verdict in verdicts],
                "unused": list(map(str, unused)),
                "removed": list(map(str, removed)),
            }
        )
    elif args.update:
        names = ", ".join(verdict.name for verdict in failures) or "none changed"
        print(f"Stored {_count(len(failures), 'picture')} in {folder}: {names}.")
        for path in removed:
            print(printable(f"Removed {path}, which belongs to no state."))
        for path in unused:
            print(
                printable(f"Kept {path}. It belongs to no state, but 'skin test' did not write it.")
            )
    else:
        lines = [f"{verdict.name}: {verdict.message}" for verdict in failures]
        print(*lines, *notes, summary, sep="\n")
    if not args.update:
        _advise(failures, unused)
    return 1 if (failures and not args.update) or (unused and args.strict) else 0


def _advise(failures: Sequence[Verdict], unused: Sequence[Path]) -> None:
    if any(verdict.status == "lfs-pointer" for verdict in failures):
        tell("run 'git lfs pull', and test again.")
    elif failures:
        tell("if the change is intended, store it with --update.")
    elif unused:
        tell("put the missing states back in states.toml, or remove their pictures with --update.")


def _unused_pictures(args: argparse.Namespace, states: Iterable[str], folder: Path) -> list[Path]:
    """A run of some states says nothing about the pictures of the others."""
    if args.only:
        return []
    return screenshots.unused_pictures({*states, *_own_states(args.skin)}, folder)


def _own_states(skin: str) -> dict[str, SkinState]:
    return own_states(library.open_package(library.locate(skin)[1]))


def _states(args: argparse.Namespace) -> dict[str, SkinState]:
    if args.states:
        data, name = read_bytes(args.states, limits.MANIFEST_BYTES), str(args.states)
        own = parse_states(decode_whole_toml(data, name), name)
    else:
        own = _own_states(args.skin)
    states = STANDARD | own
    names = [
        name if name in states else check_word(name, states, "a state")
        for name in args.only or states
    ]
    return {name: states[name] for name in names}


def _as_json(verdict: Verdict, folder: Path, updated: bool) -> dict[str, object]:
    file_name, has_diff = f"{verdict.name}.png", verdict.difference and not updated
    return {
        "name": verdict.name,
        "status": "stored" if updated and verdict.status != "passed" else verdict.status,
        "message": None if updated else verdict.message or None,
        "changed_pixels": verdict.changed_pixels,
        "renderer_changed": verdict.renderer_changed,
        "picture": str(folder / file_name),
        "diff": str(folder / screenshots.DIFF_FOLDER / file_name) if has_diff else None,
    }


def _pictures_folder(skin: str) -> Path:
    name, path = library.locate(skin)
    folder = path.parent if path.suffix.lower() == ".toml" else path
    if folder.is_dir() and not library.is_built_in(name):
        return folder / "screenshots"
    return Path(f"{path.stem}-screenshots")


def _write_picture(image: QImage, path: Path) -> None:
    if path.suffix.lower() not in (".png", ""):
        raise UsageError(f"The picture is a PNG. Write -o {path.with_suffix('.png')}.")
    save_png(image, path)
    print(f"Wrote {path} ({image.width()} × {image.height()}).", file=sys.stderr)


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


ACTIONS: dict[str, Callable[[argparse.Namespace], int | None]] = {
    "check": _check,
    "preview": _preview,
    "render": _render,
    "test": _test,
}
