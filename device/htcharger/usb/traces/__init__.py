"""Reads what other tools record of USB: the captures of Wireshark, and hid-recorder's files."""
