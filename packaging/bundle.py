"""Builds the self-contained bundle, as a folder and as an archive."""

import argparse
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from icons import write_ico

from htcharger import __version__

HERE = Path(__file__).parent


def output_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("-o", "--outdir", type=_made_folder, default=str(HERE.parent / "dist"))
    return parser


def _made_folder(text: str) -> Path:
    Path(text).mkdir(parents=True, exist_ok=True)
    return Path(text).resolve()


def build_bundle(output: Path) -> Path:
    with tempfile.TemporaryDirectory() as work:
        options = ["--noconfirm", "--log-level=WARN", f"--distpath={output}", f"--workpath={work}"]
        spec = [str(HERE / "chargemon.spec"), "--", str(write_ico(Path(work)))]
        subprocess.run([sys.executable, "-P", "-m", "PyInstaller", *options, *spec], check=True)
    return output / "chargemon"


def main() -> None:
    bundle = build_bundle(output_parser(__doc__).parse_args().outdir)
    name = f"chargemon-{__version__}-{platform.system()}-{platform.machine()}".lower()
    # A tar keeps the bundle's symbolic links. Windows has none.
    kind = "zip" if sys.platform == "win32" else "gztar"
    print(shutil.make_archive(str(bundle.parent / name), kind, bundle.parent, bundle.name))


if __name__ == "__main__":
    main()
