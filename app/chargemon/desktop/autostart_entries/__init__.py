"""Where each system keeps what it starts at login."""
