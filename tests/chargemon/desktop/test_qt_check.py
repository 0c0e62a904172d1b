import pytest

from chargemon.desktop import qt_check
from htcharger.errors import UserError
from tests.support.commands import ROOT


@pytest.fixture(autouse=True)
def no_chosen_platform(monkeypatch):
    monkeypatch.delenv("QT_QPA_PLATFORM")


def test_no_display():
    assert not qt_check.has_display()
    with pytest.raises(UserError, match="DISPLAY is not set"):
        qt_check.require_display()


def test_a_display_that_is_gone(monkeypatch):
    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-9")
    monkeypatch.setenv("DISPLAY", "no-number")
    with pytest.raises(UserError, match="DISPLAY=no-number and WAYLAND_DISPLAY=wayland-9"):
        qt_check.require_display()


def test_a_platform_that_needs_no_display(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb;offscreen")
    assert qt_check.has_display()


def test_a_missing_library_is_named_with_its_package(monkeypatch):
    monkeypatch.setitem(qt_check.BASE_LIBRARIES, "libabsent.so.7", "libabsent7")
    with pytest.raises(UserError, match=r"missing: libabsent\.so\.7\.\n.*sudo .* install .*absent"):
        qt_check.require_libraries()


def test_ci_installs_every_library():
    libraries = qt_check.BASE_LIBRARIES | qt_check.X11_LIBRARIES | qt_check.WAYLAND_LIBRARIES
    listed = (ROOT / "packaging/debian-test-packages.txt").read_text().split()
    assert set(libraries.values()) <= set(listed)
