"""The charger's descriptors and its 8-byte report. No I/O."""
