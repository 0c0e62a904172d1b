import importlib.util

import pytest

# HA0275T's Table_ReportDescriptor, as ROM words.
ROM_WORDS = """
0006 09FF 3F01 01A1 0295 0875 0015 3F26 3FFF 3F00 0409 0509 02B1
0015 3F26 3FFF 3F00 1019 1729 0895 0875 0281
0015 3F26 3FFF 3F00 1819 1F29 0895 0875 0291 3FC0
"""


@pytest.fixture
def descriptors():
    """Built during the test, since mutmut cannot change what an import has already built."""
    name = "htcharger.protocol.descriptors"
    module = importlib.util.module_from_spec(spec := importlib.util.find_spec(name))
    spec.loader.exec_module(module)
    return module


def test_device_descriptor(descriptors):
    expected = "12 01 10 01 00 00 00 08 d9 04 01 e0 00 01 01 00 00 01"
    assert descriptors.DEVICE_DESCRIPTOR.hex(" ") == expected


def test_configuration_descriptor(descriptors):
    assert descriptors.CONFIGURATION_DESCRIPTOR.hex(" ") == (
        "09 02 22 00 01 01 00 80 fa 09 04 00 00 01 03 00 00 00 "
        "09 21 10 01 00 01 22 35 00 07 05 81 03 08 00 0a"
    )


def test_report_descriptor_is_holteks_rom_table(descriptors):
    expected = b""
    for word in ROM_WORDS.split():
        high, low = bytes.fromhex(word)
        expected += bytes([low] if high == 0x3F else [low, high])
    assert len(expected) == 53
    assert expected == descriptors.REPORT_DESCRIPTOR
