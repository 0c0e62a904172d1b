"""What other people's tests use: `vcharger run`, the pytest plugin and a stand-in for hidapi."""
