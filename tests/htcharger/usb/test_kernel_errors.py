"""What needs no kernel. tests/system/test_kernel.py has the rest."""

import pytest

from htcharger.errors import UserError
from htcharger.usb import kernel, vhci
from htcharger.usb.address import Address


def test_with_no_module_the_ways_around_it_name_this_charger(tmp_path, monkeypatch):
    monkeypatch.setattr(vhci, "CONTROLLER", tmp_path / "absent")
    monkeypatch.setattr(kernel, "_which", {"usbip": "usbip"}.get)
    with pytest.raises(UserError) as caught:
        kernel.attach(Address("127.0.0.1", 3241, "1-2"))
    assert "chargemon --source usbip://127.0.0.1:3241/1-2" in str(caught.value)
    assert "vcharger run -- COMMAND" in str(caught.value)
