"""The charger as a USB/IP device."""
