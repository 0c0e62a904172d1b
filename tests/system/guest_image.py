"""What the guest boots from: Debian's kernel, fetched once, and an initial RAM disk."""

import hashlib
import lzma
import os
import re
import shlex
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import pytest

PROGRAMS = ("apt-get", "dpkg-deb", "busybox", "depmod", "modprobe")
_BOOT_MODULES = ("virtio_pci", "virtio_console", "9pnet_virtio", "9p", "overlay")
# On a desktop udev loads these for a new device. vhci-hcd is left for the tests to load.
_HID_MODULES = ("usbhid", "hid-generic")
_MODULES = (*_BOOT_MODULES, *_HID_MODULES, "vhci-hcd")

_INIT = """#!/busybox sh
set -e
/busybox mkdir /bin /host /changes /merged /guest
/busybox --install -s /bin
for module in /modules/*; do insmod "$module"; done
mount -t 9p -o ro,trans=virtio,version=9p2000.L,cache=loose,msize=262144 host /host
mount -t tmpfs changes /changes
mkdir /changes/files /changes/work
mount -t overlay -o lowerdir=/host,upperdir=/changes/files,workdir=/changes/work root /merged
mount --bind /merged /guest
mount --make-private /guest
for mount in proc:proc sysfs:sys devtmpfs:dev tmpfs:run; do
    mount -t "${{mount%:*}}" none "/guest/${{mount#*:}}"
done
for folder in {needed}; do
    # Bring back what /run or /dev now hides, and let the guest's other users reach it.
    if [ ! -e "/guest$folder" ]; then
        mkdir -p "/guest$folder"
        mount --bind "/merged$folder" "/guest$folder"
    fi
    while [ -n "$folder" ]; do chmod o+rx "/guest$folder"; folder="${{folder%/*}}"; done
done
mkdir -p /guest/lib/modules
mount --bind /guest{modules} /guest/lib/modules
PATH=/usr/sbin:/sbin /bin/chroot /guest modprobe -a {hid_modules}
ln -s /proc/self/fd /guest/dev/fd
ip link set lo up
cd /guest
mount --move . /
exec chroot . {agent}
"""
_IMPORT_EVERYTHING = """
import encodings.idna, importlib, pkgutil, runpy, chargemon, htcharger
for package in (chargemon, htcharger):
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        if not any(part in module.name for part in ("__main__", "ui.history.", "mqtt")):
            importlib.import_module(module.name)
"""


class Kernel(NamedTuple):
    folder: Path

    @property
    def image(self):
        return self.folder / "vmlinux"

    @property
    def modules(self):
        return self.folder / "lib/modules"

    def module_files(self, names):
        """These modules and those that they need, in the order of loading."""
        (version,) = self.modules.iterdir()
        plan = _output(
            "modprobe", "-d", self.folder, "-S", version.name, "--show-depends", "-a", *names
        )
        return [Path(path) for path in dict.fromkeys(re.findall(r"insmod (.+?\.ko\S*)", plan))]


def cached_kernel():
    """The kernel, from the user's real cache folder: tests run with a temporary HOME."""
    import pwd

    usual = Path(pwd.getpwuid(os.getuid()).pw_dir, ".cache/chargemon-tests")
    cache = Path(os.environ.get("CHARGEMON_TEST_CACHE", usual)).resolve()
    kernel = Kernel(cache / f"linux-{hashlib.sha256(repr(_MODULES).encode()).hexdigest()[:8]}")
    if not kernel.folder.exists():
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache) as scratch:
            draft = _fetch_kernel(Path(scratch))
            try:
                draft.folder.rename(kernel.folder)
            except OSError:  # another worker may have got there first
                assert kernel.folder.exists()
    return kernel


def write_initrd(path, kernel, needed_folders, agent_command):
    """The disk mounts this machine's files under a layer of memory, and starts the agent."""
    folders = {*needed_folders, *(folder.resolve() for folder in needed_folders)}
    init = _INIT.format(
        needed=shlex.join(sorted(map(str, folders))),
        modules=shlex.quote(str(kernel.modules)),
        hid_modules=" ".join(_HID_MODULES),
        agent=shlex.join(agent_command),
    )
    with tempfile.TemporaryDirectory() as scratch:
        disk = Path(scratch)
        (disk / "init").write_text(init)
        (disk / "init").chmod(0o755)
        shutil.copy(_static_busybox(), disk)
        (disk / "modules").mkdir()
        for order, module in enumerate(kernel.module_files(_BOOT_MODULES)):
            shutil.copy(module, disk / f"modules/{order:02}-{module.name}")
        names = "".join(f"{each.relative_to(disk)}\n" for each in sorted(disk.rglob("*")))
        _output("busybox", "cpio", "-o", "-H", "newc", "-F", path, input=names, cwd=disk)


def write_bytecode(folder):
    """Compile all that our programs import, for PYTHONPYCACHEPREFIX.

    The guest's users cannot write bytecode, and compiling under emulation takes minutes.
    """
    prefix = f"pycache_prefix={folder}"
    _output(sys.executable, "-E", "-X", prefix, "-c", _IMPORT_EVERYTHING)


def _static_busybox():
    busybox = shutil.which("busybox")
    if "=>" in _output("ldd", busybox, check=False):
        pytest.skip(
            "not installed: busybox-static. The RAM disk has no libraries for this busybox."
        )
    return busybox


def _fetch_kernel(scratch):
    """Unpack Debian's kernel package without installing it, and keep the modules that we use."""
    known = _output("apt-cache", "depends", "linux-image-amd64", check=False)
    package = re.search(r"Depends: (\S+)", known)
    if not package:
        pytest.skip("apt knows no linux-image-amd64. This needs Debian, after 'apt-get update'.")
    _output("apt-get", "-o", "Acquire::Retries=3", "download", package[1], cwd=scratch)
    _output("dpkg-deb", "--extract", *scratch.glob("*.deb"), scratch / "package")
    (modules,) = (scratch / "package").glob("**/lib/modules/*")
    (image,) = (scratch / "package").glob("boot/vmlinuz-*")
    kernel = Kernel(scratch / "kernel")
    kernel.modules.mkdir(parents=True)
    kernel.image.write_bytes(_decompressed(image.read_bytes()))
    modules.rename(kernel.modules / modules.name)
    _output("depmod", "-b", kernel.folder, modules.name)
    for unused in set(kernel.modules.rglob("*.ko*")) - set(kernel.module_files(_MODULES)):
        unused.unlink()
    _output("depmod", "-b", kernel.folder, modules.name)
    return kernel


def _decompressed(image):
    """QEMU also boots the bare kernel, which spares the guest from unpacking it."""
    # The offsets are those of Linux's x86 boot protocol.
    setup_sectors, (payload_offset,) = image[0x1F1], struct.unpack_from("<I", image, 0x248)
    payload = image[(setup_sectors + 1) * 512 + payload_offset :]
    is_xz = payload.startswith(b"\xfd7zXZ")
    return lzma.LZMADecompressor().decompress(payload) if is_xz else image


def _output(*command, check=True, **options):
    env = {**os.environ, "LC_ALL": "C.UTF-8"}
    result = subprocess.run(command, capture_output=True, text=True, env=env, **options)
    assert not (check and result.returncode), f"{command[0]} failed: {result.stderr}"
    return result.stdout
