"""The actions of `chargemon skin` that draw. Qt is running when they are called."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QGuiApplication, QImage

from chargemon.cli.options import chosen_mv_per_count, print_json
from chargemon.desktop.session import quitting_on_signals
from chargemon.formats.hex_report import parse_hex_report
from chargemon.skin.authoring import screenshots
from chargemon.skin.authoring.checks.run import check_skin
from chargemon.skin.authoring.screenshots import save_png
from chargemon.skin.authoring.sheet import arrange, render_states
from chargemon.skin.format.problem import Problem, SkinError
from chargemon.skin.paint.frame import compose
from chargemon.skin.paint.painter import SkinPainter
from chargemon.skin.scene import Scene
from chargemon.skin.store import library
from chargemon.ui.skin.languages import every_language
from chargemon.ui.skin.preview import SkinPreview
from htcharger.errors import UsageError, UserError
from htcharger.protocol.report import decode
from htcharger.support.terminal import tell


def _check(args: argparse.Namespace) -> int:

    path = library.locate(args.skin)[1]
    try:
        problems = check_skin(library.load_skin(args.skin), every_language())
    except SkinError as error:
        problems = list(error.problems)
    except UserError as error:
        if not args.json:
            raise
        problems = [Problem(str(path), "", str(error))]
    if args.json:
        print_json([problem._asdict() for problem in problems])
    else:
        print("\n".join(map(str, problems)) or "No problems found.")
    if problems:
        tell(f"{_count(len(problems), 'problem')} found.")
    return 1 if problems else 0


def _preview(args: argparse.Namespace) -> int:
    if args.output:
        painter = SkinPainter(library.load_skin(args.skin))
        pictures = render_states(painter, args.scale, every_language()[args.language])
        _write_picture(arrange(pictures, args.scale), args.output)
        return 0

    window = SkinPreview(args.skin, args.language)
    window.show()
    with quitting_on_signals():
        return QGuiApplication.exec()


def _render(args: argparse.Namespace) -> None:
    scene = Scene(decode(parse_hex_report(args.report), chosen_mv_per_count(args)))

    skin = library.load_skin(args.skin)
    frame = compose(skin, scene, every_language()[args.language])
    _write_picture(SkinPainter(skin).render(frame, args.scale), args.output)


def _test(args: argparse.Namespace) -> int:

    pictures = render_states(SkinPainter(library.load_skin(args.skin), system_fallback=False))
    folder = args.pictures or _pictures_folder(args.skin)
    if args.update:
        stored = screenshots.update(pictures, folder)
        names = ", ".join(stored) or "none changed"
        print(f"Stored {_count(len(stored), 'picture')} in {folder}: {names}.")
        return 0
    if not folder.is_dir():
        raise UserError(f"There are no pictures in {folder} yet. Store them with --update.")
    failures = screenshots.compare(pictures, folder)
    for name, failure in failures.items():
        print(f"{name}: {failure}")
    print(f"{len(pictures) - len(failures)} passed, {len(failures)} failed")
    if failures:
        tell("if the change is meant, store it with --update.")
    return 1 if failures else 0


def _pictures_folder(skin: str) -> Path:
    name, path = library.locate(skin)
    folder = path.parent if path.suffix.lower() == ".toml" else path
    if folder.is_dir() and name not in library.BUILT_IN:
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
