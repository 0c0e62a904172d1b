"""The bundle's entry point. The name that it runs under says which command it is."""

import sys
from pathlib import Path

if Path(sys.executable).stem == "vcharger":
    from htcharger.cli.main import main
else:
    from chargemon.cli.main import main

sys.exit(main())
