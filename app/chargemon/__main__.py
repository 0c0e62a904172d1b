import sys

from chargemon.cli.main import main

sys.exit(main())
