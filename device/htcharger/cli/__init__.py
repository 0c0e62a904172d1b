"""The vcharger command, one module a verb."""
