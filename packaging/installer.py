"""Builds the Windows installer of the bundle, with NSIS."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from bundle import HERE, build_bundle, output_parser
from icons import write_ico

from htcharger import __version__


def find_makensis() -> str:
    # NSIS's own installer does not put it on the PATH.
    usual = Path(os.environ.get("PROGRAMFILES(X86)", "/"), "NSIS", "makensis")
    return (
        shutil.which("makensis")
        or shutil.which(f"{usual}.exe")
        or sys.exit("NSIS is missing. Run 'winget install NSIS.NSIS', or 'sudo apt install nsis'.")
    )


def wrap(makensis: str, bundle: Path, installer: Path) -> None:
    with tempfile.TemporaryDirectory() as work:
        values = {
            "BUNDLE": bundle.resolve(),
            "ICON": write_ico(Path(work)),
            "OUTPUT": installer,
            "SIZE_KIB": sum(path.stat().st_size for path in bundle.rglob("*")) // 1024,
            "VERSION": __version__,
        }
        options = ["-V2", "-WX", "-INPUTCHARSET", "UTF8"]
        options += [f"-D{name}={value}" for name, value in values.items()]
        if subprocess.run([makensis, *options, HERE / "windows/installer.nsi"]).returncode:
            sys.exit("NSIS failed, for the reason above.")


def main() -> None:
    parser = output_parser(__doc__)
    parser.add_argument(
        "--bundle", type=Path, metavar="FOLDER", help="wrap a bundle that was built on Windows"
    )
    args = parser.parse_args()
    if args.bundle is None and sys.platform != "win32":
        parser.error("run 'dev.py bundle' on Windows or under Wine, and give its folder: --bundle")
    if args.bundle and not (args.bundle / "chargemon-gui.exe").is_file():
        parser.error(f"{args.bundle} is no Windows bundle: it has no chargemon-gui.exe")
    makensis = find_makensis()
    installer = args.outdir / f"chargemon-{__version__}-setup.exe"
    wrap(makensis, args.bundle or build_bundle(args.outdir), installer)
    print(installer)


if __name__ == "__main__":
    main()
