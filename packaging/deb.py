"""Builds the bundle, and the Debian package of it."""

import gzip
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from email.utils import formatdate
from pathlib import Path

import shtab
from argparse_manpage.manpage import Manpage
from bundle import HERE, build_bundle, output_parser
from icons import icon_png

from chargemon.cli.main import PROGRAM as CHARGEMON
from chargemon.desktop.qt_check import BASE_LIBRARIES, WAYLAND_LIBRARIES, X11_LIBRARIES
from chargemon.sources.permission import RULE_NAME
from htcharger import __version__
from htcharger.cli.main import PROGRAM as VCHARGER
from htcharger.support.program import Program

LINUX = HERE / "linux"
DEBIAN = HERE / "debian"
BUNDLE_HOME = "usr/lib/chargemon"
ICON_SIZES_PX = (16, 22, 32, 48, 64, 128, 256)
SUMMARIES = {
    "chargemon": "monitor for the HT82A620R USB battery charger",
    "vcharger": "virtual HT82A620R USB battery charger",
}


def man_page(program: Program) -> bytes:
    page = Manpage(program.parser(with_verb_options=True))
    page.description = SUMMARIES[program.name]
    page.source = f"chargemon {__version__}"
    page.manual = "User Commands"
    text = str(page).replace(".SH COMMENTS\nexamples:", ".SH EXAMPLES\n.nf")
    return gzip.compress(text.encode(), mtime=0)


def completion(program: Program, shell: str) -> bytes:
    script: str = shtab.complete(program.parser(with_verb_options=True), shell)
    if shell == "bash":  # where no word fits, offer file names
        script = script.replace("complete -o filenames ", "complete -o default -o filenames ")
    return script.encode()


def desktop_files() -> Iterator[tuple[str, bytes]]:
    """What goes under /usr beside the bundle."""
    for source, folder in {
        LINUX / RULE_NAME: "lib/udev/rules.d",
        LINUX / "chargemon.svg": "share/icons/hicolor/scalable/apps",
        LINUX / "chargemon.desktop": "share/applications",
        DEBIAN / "chargemon-record.service": "lib/systemd/user",
        DEBIAN / "org.chargemon.chargemon.metainfo.xml": "share/metainfo",
    }.items():
        yield f"{folder}/{source.name}", source.read_bytes()
    notices = (HERE.parent / "LICENSE").read_bytes(), (DEBIAN / "copyright").read_bytes()
    yield "share/doc/chargemon/copyright", b"\n".join(notices)
    changelog = (DEBIAN / "changelog").read_text(encoding="utf-8")
    date = formatdate(float(os.environ.get("SOURCE_DATE_EPOCH", time.time())), localtime=True)
    changelog = changelog.format(version=__version__, date=date)
    yield "share/doc/chargemon/changelog.gz", gzip.compress(changelog.encode(), mtime=0)
    for size in ICON_SIZES_PX:
        yield f"share/icons/hicolor/{size}x{size}/apps/chargemon.png", icon_png(size)
    for program in (CHARGEMON, VCHARGER):
        yield f"share/man/man1/{program.name}.1.gz", man_page(program)
        yield f"share/bash-completion/completions/{program.name}", completion(program, "bash")
        yield f"share/zsh/vendor-completions/_{program.name}", completion(program, "zsh")


def stage(bundle: Path, root: Path, architecture: str) -> None:
    shutil.copytree(bundle, root / BUNDLE_HOME, symlinks=True)
    for name, data in desktop_files():
        (root / "usr" / name).parent.mkdir(parents=True, exist_ok=True)
        (root / "usr" / name).write_bytes(data)
    (root / "usr/bin").mkdir()
    for command in SUMMARIES:
        (root / "usr/bin" / command).symlink_to(f"../lib/chargemon/{command}")
    libraries = BASE_LIBRARIES | X11_LIBRARIES | WAYLAND_LIBRARIES
    control = (DEBIAN / "control").read_text(encoding="utf-8")
    control = control.format(
        version=__version__,
        architecture=architecture,
        size_kib=sum(path.lstat().st_size for path in root.rglob("*")) // 1024,
        libc=platform.libc_ver()[1],
        libraries=", ".join(libraries.values()),
    )
    (root / "DEBIAN").mkdir()
    (root / "DEBIAN/control").write_text(control, encoding="utf-8")
    for script in ("postinst", "postrm"):
        shutil.copyfile(DEBIAN / "reload-udev", root / "DEBIAN" / script)
        (root / "DEBIAN" / script).chmod(0o755)


def main() -> None:
    output = output_parser(__doc__).parse_args().outdir
    if not shutil.which("dpkg-deb"):
        sys.exit("dpkg-deb is missing. Build the package on Debian or Ubuntu.")
    os.umask(0o022)
    os.environ.setdefault("DPKG_DEB_COMPRESSOR_TYPE", "xz")  # Debian does not accept zstd
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    package = output / f"chargemon_{__version__}_{architecture}.deb"
    with tempfile.TemporaryDirectory() as work:
        root = Path(work, "root")
        stage(build_bundle(output), root, architecture)
        command = ["dpkg-deb", "--root-owner-group", "--build", root, package]
        subprocess.run([*map(str, command)], check=True, stdout=subprocess.DEVNULL)
    print(package)


if __name__ == "__main__":
    main()
