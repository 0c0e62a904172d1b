import sys

from htcharger.cli.main import main

sys.exit(main())
