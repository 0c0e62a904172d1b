"""Where reports come from: hid, usbip and replay, behind one interface."""
