"""One set of checks for hidapi's interface. They are run on our stand-in, on the real module under
`vcharger run`, and on both real modules under a kernel, and must hold for all four.

As a script it takes the module's name, and acts on the charger with `vcharger ctl`'s channel.
"""

import sys
import time
from contextlib import closing, contextmanager
from importlib import import_module

IDS = 0x04D9, 0xE001
PATIENCE_MS = 60_000
# Bytes that a terminal would act on, if it were let.
AWKWARD = [0x00, 0x04, 0x0A, 0x0D, 0x16, 0x7F, 0xFF, 0x03]


@contextmanager
def raises(kind, text=""):
    try:
        yield
    except kind as error:
        said = str(error)
    else:
        raise AssertionError(f"no {kind.__name__}")
    assert text in said, said


def opened(hid):
    device = hid.device()
    device.open(*IDS)
    return closing(device)


def check_listing(hid, act):
    (entry,) = hid.enumerate(*IDS)
    assert entry in hid.enumerate()
    assert hid.enumerate(0x04D9, 0xE002) == []
    assert isinstance(entry.pop("path"), bytes)
    # libusb's module alone does not look into the report descriptor.
    assert (entry.pop("usage_page"), entry.pop("usage")) in [(0xFF00, 1), (0, 0)]
    assert entry == {
        **{"vendor_id": 0x04D9, "product_id": 0xE001, "release_number": 0x100},
        **{"manufacturer_string": "Holtek", "product_string": "", "serial_number": ""},
        **{"interface_number": 0, "bus_type": 1},
    }, entry


def check_opening(hid, act):
    device = hid.device()
    with raises(ValueError, "not open"):
        device.read(8)
    with raises(OSError, "open failed"):
        device.open(0x04D9, 0xE002)
    with raises(OSError, "open failed"):
        device.open_path(b"/no/such/device")
    with raises(TypeError):
        device.open_path("text")
    device.open_path(hid.enumerate(*IDS)[0]["path"])
    with raises(RuntimeError, "already open"):
        device.open(*IDS)
    assert device.get_manufacturer_string() == "Holtek"
    descriptor = device.get_report_descriptor()
    assert (descriptor[:3], len(descriptor)) == ([0x06, 0x00, 0xFF], 53)
    device.close()
    device.close()
    with raises(ValueError, "not open"):
        device.get_manufacturer_string()


def check_arguments(hid, act):
    with raises(ValueError, "not open"):
        hid.device(*IDS).read(8)  # the constructor ignores its arguments
    with raises(TypeError):
        hid.device().open("04d9", "e001")
    with opened(hid) as device:
        with raises(OSError, "read error"):
            device.read(0)
        with raises(ValueError, "negative"):
            device.read(-1)
        with raises(ValueError, "negative"):
            device.get_feature_report(0, -1)
        with raises(TypeError):
            device.read(8, None)
        with raises(TypeError):
            device.get_report_descriptor(4)
        if hid.__name__ == "hidraw":
            with raises(OSError, "get indexed string error"):
                device.get_indexed_string(1)
        else:
            assert device.get_indexed_string(1) == "Holtek"


def check_a_late_reader_gets_one_report_a_read_and_the_oldest_first(hid, act):
    act("report", hex=bytes(AWKWARD).hex())
    with opened(hid) as device:
        while device.read(64) != AWKWARD:
            pass
        time.sleep(1)
        act("report", hex="11" * 8)
        time.sleep(0.3)
        assert device.read(3, PATIENCE_MS) == AWKWARD[:3]
        assert device.read(8, PATIENCE_MS) == AWKWARD
        while (report := device.read(64, PATIENCE_MS)) != [0x11] * 8:
            assert report == AWKWARD
        assert device.get_input_report(0, 9) == [0] + [0x11] * 8
    act("report", hex="none")


def check_silence(hid, act):
    with opened(hid) as device:
        act("fault", kind="silence")
        while device.read(64, 300):
            pass
        assert device.set_nonblocking(True) == 0
        assert device.read(64) == []
        act("fault", kind="none")
        assert len(device.read(64, PATIENCE_MS)) == 8


def check_feature_and_output_reports(hid, act):
    with opened(hid) as device:
        assert device.send_feature_report([0, 7, 9]) == 3
        assert device.get_feature_report(0, 3) == [0, 7, 9]
        assert device.get_feature_report(0, 64) == [0, 7, 9]
        assert device.write(bytes(9)) == 9
        assert device.write([0, 1]) == -1
        assert device.send_feature_report([0, 1, 2, 3]) == -1
        with raises(OSError, "read error"):
            device.get_feature_report(5, 3)
        assert len(device.read(64, PATIENCE_MS)) == 8


def check_unplugging(hid, act):
    """The last, since a kernel does not attach the charger again by itself."""
    with opened(hid) as device:
        act("unplug")
        with raises(OSError, "read error"):
            while True:
                assert device.read(64, PATIENCE_MS)
        assert device.write(bytes(9)) == -1
    while hid.enumerate(*IDS):
        time.sleep(0.1)
    with raises(OSError, "open failed"):
        hid.device().open(*IDS)


CHECKS = [check for name, check in globals().copy().items() if name.startswith("check_")]

if __name__ == "__main__":
    from htcharger.control.channel import ask

    def ctl(action, **keys):
        ask(int(sys.argv[2]), {"do": action, "busid": "1-1", "keys": keys})

    for check in CHECKS:
        check(import_module(sys.argv[1]), ctl)
    print(len(CHECKS), "passed")
