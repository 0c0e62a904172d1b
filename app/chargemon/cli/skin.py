"""Make, check, test, pack and install skins.

SKIN is the name of a built-in or installed skin, or the path of a folder or a zip.
A skin's folder in the current directory is used before an installed skin of the same name.
"""

import argparse
from collections.abc import Callable
from pathlib import Path

from chargemon.cli.options import add_json_option, add_scale_option, print_json
from chargemon.desktop.qt_check import has_display
from chargemon.installation import require_full
from chargemon.settings import LANGUAGES
from chargemon.skin.authoring.reference import reference_markdown
from chargemon.skin.authoring.sample_states import MODES, SCALE_LIMITS
from chargemon.skin.authoring.schema import schema_json
from chargemon.skin.authoring.starter import write_starter
from chargemon.skin.store import library, sharing
from chargemon.skin.store.folder import has_manifest
from chargemon.ui.application import make_application, make_offscreen_application
from htcharger.errors import UsageError, UserError
from htcharger.support.atomic import write_atomically
from htcharger.support.program import number_in
from htcharger.support.terminal import command_line, printable

EXAMPLES = """
chargemon skin new mine                 start a skin in the folder mine
chargemon skin new red --extends dark   or start from another
chargemon skin preview mine             see every state while you edit
chargemon skin check mine               find its problems
chargemon skin test mine --update       store a picture of every state
chargemon skin pack mine -o mine.zip    make one file to share
chargemon skin install mine.zip
chargemon skin render dark --report 16448573093c0000 -o dark.png
"""
_ARGUMENTS = {
    "SKIN": "a skin's folder or zip, or the name of a built-in or installed skin",
    "DIR": "the skin's folder",
    "FILE": "a skin's zip or folder",
    "NAME": "the skin's name, as 'chargemon skin list' shows it",
}
_Run = Callable[[argparse.Namespace], int | None]


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(metavar="ACTION", title="actions", required=True)

    def add(name: str, perform: _Run, argument: str, summary: str) -> argparse.ArgumentParser:
        action = actions.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}."
        )
        if argument:
            kind = _folder_first if argument == "SKIN" else str
            action.add_argument("skin", metavar=argument, type=kind, help=_ARGUMENTS[argument])
        action.set_defaults(perform=perform, action=name)
        return action

    add_json_option(add("list", _list, "", "list the built-in and installed skins"))
    new = add("new", _new, "DIR", "create a small working skin to edit")
    new.add_argument("--extends", metavar="NAME", help="start from this built-in or installed skin")
    add_json_option(add("check", _draw, "SKIN", "list a skin's problems, each with its fix"))

    preview = add("preview", _draw, "SKIN", "show every state, and reload when you save")
    _add_output(preview, "write a PNG instead of opening a window", required=False)
    _add_picture_options(preview)

    render = add("render", _draw, "SKIN", "draw the skin for one report, as a PNG")
    render.add_argument(
        "--report", required=True, metavar="HEX", help="the report's 8 bytes, in hex"
    )
    _add_output(render, "the PNG to write")
    _add_picture_options(render)
    add_scale_option(render)
    render.add_argument(
        "--mode", choices=MODES, default="light", help="light or dark mode (default: light)"
    )

    test = add("test", _draw, "SKIN", "compare every state with stored pictures")
    test.add_argument(
        "--update",
        action="store_true",
        help="store the pictures as they are now, and delete unused ones",
    )
    test.add_argument(
        "--pictures",
        type=Path,
        metavar="DIR",
        help="the folder of stored pictures (default: screenshots in the skin's folder, "
        "or ./NAME-screenshots for a zip or a built-in skin)",
    )
    test.add_argument(
        "--states",
        type=Path,
        metavar="FILE",
        help="a file of extra states (default: the skin's states.toml)",
    )
    extent = test.add_mutually_exclusive_group()
    extent.add_argument(
        "--only", action="append", metavar="STATE", help="test only this state; may be repeated"
    )
    extent.add_argument(
        "--strict", action="store_true", help="fail if a stored picture belongs to no state"
    )
    test.add_argument(
        "--html", type=Path, metavar="FILE", help="write a page with every picture and difference"
    )
    add_json_option(test)

    _add_output(add("pack", _pack, "DIR", "pack a skin into a zip"), "the zip to write")
    add("install", _install, "FILE", "install a skin, replacing any of the same name")
    add("remove", _remove, "NAME", "delete an installed skin")
    add("schema", _schema, "", "print the JSON Schema of skin.toml, for editors")
    add("reference", _reference, "", "print every key, field and limit, as Markdown")


def run(args: argparse.Namespace) -> int | None:
    perform: _Run = args.perform
    return perform(args)


def _folder_first(skin: str) -> str:
    """An author who has installed a skin still means the folder that they are editing."""
    is_bare_name = bool(skin) and Path(skin).name == skin
    return f"./{skin}" if is_bare_name and has_manifest(Path(skin)) else skin


def _add_output(parser: argparse.ArgumentParser, summary: str, required: bool = True) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, required=required, metavar="FILE", help=summary
    )


def _add_picture_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--scale",
        type=number_in(float, *SCALE_LIMITS),
        default=1.0,
        help="the PNG's scale, from 0.25 to 4 (default: 1)",
    )
    parser.add_argument(
        "--language", choices=LANGUAGES, default="en", help="the texts' language (default: en)"
    )


def _list(args: argparse.Namespace) -> None:
    rows = []
    for name in library.skin_names():
        row = {"name": name, "built_in": library.is_built_in(name)}
        try:
            skin = library.load_skin(name)
            row |= {"description": skin.description, "author": skin.author, "error": None}
        except UserError as error:
            row |= {"description": None, "author": None, "error": str(error)}
        rows.append({**row, "path": str(library.locate(name)[1])})
    if args.json:
        print_json(rows)
        return
    width = max((len(str(row["name"])) for row in rows), default=0)
    for row in rows:
        about = (
            f"broken: run 'chargemon skin check {row['name']}'"
            if row["error"]
            else row["description"]
        )
        origin = "built in " if row["built_in"] else "installed"
        print(printable(f"{row['name']:<{width}}  {origin}  {about}").rstrip())


def _new(args: argparse.Namespace) -> None:
    require_full()
    manifest = write_starter(Path(args.skin), args.extends)
    print(f"Wrote {manifest}. Edit it, and see the result with:")
    print(" ", command_line("chargemon", "skin", "preview", args.skin))


def _draw(args: argparse.Namespace) -> int | None:
    """Start Qt, or explain why it cannot start, before importing the actions that need it."""
    require_full()
    if args.action == "preview" and not args.output:
        if not library.locate(args.skin)[1].exists():
            library.load_skin(args.skin)  # raises, with the reason
        if not has_display():
            raise UserError("There is no display. Write the preview to a file with -o FILE.png.")
        make_application()
    else:
        make_offscreen_application()
    from chargemon.cli.skin_drawing import ACTIONS

    return ACTIONS[args.action](args)


def _pack(args: argparse.Namespace) -> None:
    if args.output.suffix.lower() in (".toml", ".png", ".jpg", ".jpeg", ".svg", ".ttf", ".otf"):
        raise UsageError(f"A packed skin is a zip. Write -o {args.output.with_suffix('.zip')}.")
    path = library.locate(_folder_first(args.skin))[1]
    data = sharing.pack(path)
    left_out = sharing.left_out(path, data)
    write_atomically(args.output, data)
    print(f"Wrote {args.output} ({len(data):,} bytes).")
    if left_out:
        print("These files were left out, because the skin does not use them:")
        print(*(f"  {printable(name)}" for name in left_out), sep="\n")


def _install(args: argparse.Namespace) -> None:
    name = sharing.install(Path(args.skin))
    print(f"Installed {name}. Choose it with the Skin button, or run 'chargemon --skin {name}'.")


def _remove(args: argparse.Namespace) -> None:
    print(f"Removed {sharing.remove(args.skin)}.")


def _schema(args: argparse.Namespace) -> None:
    print(schema_json(), end="")


def _reference(args: argparse.Namespace) -> None:
    print(reference_markdown(), end="")
