"""Builds the self-contained bundle, as a folder and as an archive."""

import argparse
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from htcharger import __version__

HERE = Path(__file__).parent


def parse_output_folder(description: str | None) -> Path:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("-o", "--outdir", type=Path, default=HERE.parent / "dist")
    folder: Path = parser.parse_args().outdir.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def build_bundle(output: Path) -> Path:
    with tempfile.TemporaryDirectory() as work:
        options = ["--noconfirm", "--log-level=WARN", f"--distpath={output}", f"--workpath={work}"]
        spec = HERE / "chargemon.spec"
        subprocess.run([sys.executable, "-P", "-m", "PyInstaller", *options, spec], check=True)
    return output / "chargemon"


def main() -> None:
    bundle = build_bundle(parse_output_folder(__doc__))
    name = f"chargemon-{__version__}-{platform.system()}-{platform.machine()}".lower()
    # A tar keeps the bundle's symbolic links. Windows has none.
    kind = "zip" if sys.platform == "win32" else "gztar"
    print(shutil.make_archive(str(bundle.parent / name), kind, bundle.parent, bundle.name))


if __name__ == "__main__":
    main()
