"""What the monitor asks of the desktop it runs on."""
