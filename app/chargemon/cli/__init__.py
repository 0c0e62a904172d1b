"""The chargemon command, one module a verb."""
