"""Circuit and firmware parts that several boards share."""
