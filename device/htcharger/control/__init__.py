"""The private channel through which `vcharger ctl` reaches a running server."""
